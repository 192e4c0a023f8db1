package dev.horde.simulation.fit;

import dev.horde.simulation.algebra.Kind;
import dev.horde.simulation.engine.Experiment;
import dev.horde.simulation.engine.Uncertain;
import dev.horde.simulation.input.Code;
import dev.horde.simulation.input.Mapping;
import dev.horde.simulation.input.Node;
import dev.horde.simulation.input.Numbers;
import dev.horde.simulation.input.Problems;
import dev.horde.simulation.input.Refusal;
import dev.horde.simulation.input.Scalar;
import dev.horde.simulation.input.Sequence;
import dev.horde.simulation.language.Values;
import dev.horde.simulation.observed.CalendarUnit;
import dev.horde.simulation.observed.Dates;
import dev.horde.simulation.sweep.Engines;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.trial.Misfit;
import dev.horde.simulation.trial.Range;
import dev.horde.simulation.trial.Trial;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.Stream;

/** The key {@code fit} of a sweep, checked: what is to be fitted, to what, and how. */
public final class Question {
    private static final int MOST_PARAMETERS = 60;
    private static final int DEFAULT_DRAWS = 1000;
    private static final int FEWEST_DRAWS = 50;

    /**
     * A column of the observations, and what in the model it is a measure of.
     *
     * @param change whether it is the change in the expression, as new cases are
     * @param over how long that change takes; by default, the time between observations
     */
    record Observable(Scalar column, Scalar expression, boolean change, OptionalDouble over, OptionalDouble sd) {}

    final Sweep sweep;
    final Mapping fit;

    /** The fitted parameters, written as entries of {@code uncertain}. */
    final Mapping priors;

    final List<Uncertain> fitted = new ArrayList<>();
    final List<Observable> observables = new ArrayList<>();
    final Misfit.Method method;
    final String engine;
    final int starts;
    final int draws;
    final Optional<LocalDate> timeZero;
    final CalendarUnit unit;

    /** Throws a {@link Refusal} for a mistake. */
    public static void check(Sweep sweep) {
        var unused = new Question(sweep);
    }

    Question(Sweep sweep) {
        this.sweep = sweep;
        sweep.file().require("fit", "{parameters: {beta: [0.1, 1]}, observe: {cases: I}}");
        fit = sweep.file()
                .section("fit")
                .only(
                        "fit",
                        List.of("parameters", "observe", "method", "time", "time_zero", "unit", "starts", "draws"));
        Problems problems = new Problems();
        priors = filled("parameters", "{beta: [0.1, 1]}").changingAll(entry -> asDistribution(entry.value()));
        priors.entries().forEach(entry -> problems.attempt(() -> addFitted(entry)));
        Refusal.ifAbove(fitted.size(), MOST_PARAMETERS, "fitted parameters", priors.span(), "fit fewer");
        filled("observe", "{cases: I}")
                .entries()
                .forEach(entry -> problems.attempt(() -> observables.add(observable(entry))));
        problems.refuseIfAny();
        Optional<String> random = sweep.engines().stream()
                .filter(name -> Engines.named(new Scalar(name, fit.span())).isRandom())
                .findFirst();
        Optional<String> steady = sweep.engines().stream()
                .filter(name -> !Engines.named(new Scalar(name, fit.span())).isRandom())
                .findFirst();
        method = fit.find("method")
                .map(Misfit.Method::read)
                .orElse(steady.isPresent() ? Misfit.Method.LEAST_SQUARES : Misfit.Method.ABC);
        engine = (method == Misfit.Method.ABC ? random.or(() -> steady) : steady)
                .orElseThrow(() -> fit.require("method", "")
                        .bad(
                                "this method needs an engine that is not random",
                                "use 'method: abc', or add ode to the engines"));
        starts = fit.find("starts")
                .map(n -> Values.count(n, "starts", Trial.MOST_POINTS))
                .orElse(16 + 8 * fitted.size());
        draws = fit.find("draws")
                .map(n -> Values.count(n, "draws", Trial.MOST_POINTS))
                .orElse(DEFAULT_DRAWS);
        if (draws < FEWEST_DRAWS) {
            throw fit.require("draws", "").bad("so few draws give no interval", "ask for at least " + FEWEST_DRAWS);
        }
        timeZero = fit.find("time_zero").map(date -> Dates.read(date.scalar("a date")));
        unit = fit.find("unit")
                .map(word -> word.scalar("day or week").oneOf("a unit", CalendarUnit.values()))
                .orElse(CalendarUnit.DAY);
        checkWeights();
    }

    boolean isWeighted() {
        return observables.get(0).sd.isPresent();
    }

    private Mapping filled(String key, String example) {
        if (fit.require(key, example)
                .mapping("entries such as " + example)
                .entries()
                .isEmpty()) {
            throw fit.require(key, "").unwanted("entries such as " + example);
        }
        return fit.section(key);
    }

    private static Node asDistribution(Node value) {
        if (!(value instanceof Sequence bounds)) {
            return value;
        }
        double[] ends = bounds.items().stream()
                .mapToDouble(end -> Values.finite(end, "a bound"))
                .toArray();
        if (ends.length != 2 || ends[0] >= ends[1]) {
            throw value.bad(
                    "bounds are two numbers, the lower first",
                    "write them as [0.1, 1], or give a prior such as lognormal(0, 1)");
        }
        return new Scalar("uniform(" + Numbers.exact(ends[0]) + ", " + Numbers.exact(ends[1]) + ")", value.span());
    }

    private void addFitted(Mapping.Entry entry) {
        Experiment experiment = sweep.experiment();
        for (Uncertain u : Uncertain.read(entry, experiment.names())) {
            if (experiment.varied().contains(u.parameter())
                    || Stream.concat(fitted.stream(), experiment.uncertain().stream())
                            .anyMatch(other -> other.parameter() == u.parameter())) {
                throw new Refusal(
                        Code.NAME_CLASH,
                        entry.key().span(),
                        "'" + u.name() + "' is fitted here, but also gets values elsewhere in the sweep",
                        "keep one; let cases and axes change a factor on it");
            }
            if (!u.arguments().stream().allMatch(argument -> argument.usesOnly(Kind.PARAMETER))) {
                throw new Refusal(
                        Code.MISPLACED, u.span(), "a prior's arguments can use only parameters", "write numbers");
            }
            Range.of(u, experiment.model().parameterValues());
            fitted.add(u);
        }
    }

    private static Observable observable(Mapping.Entry entry) {
        Mapping keys = entry.value() instanceof Mapping given
                ? given.only("an observed column", List.of("value", "change_in", "over", "sd"))
                : new Mapping(List.of(), entry.value().span()).with("value", entry.value());
        if (keys.has("value") == keys.has("change_in") || (keys.has("over") && keys.has("value"))) {
            throw keys.bad(
                    "a column measures either a 'value', or the 'change_in' one 'over' some time",
                    "write {value: I}, or {change_in: cumulative(infection)}");
        }
        Function<String, OptionalDouble> positive = key -> keys.find(key).stream()
                .mapToDouble(node -> Values.positive(node, key))
                .findFirst();
        return new Observable(
                entry.key(),
                keys.find("value")
                        .or(() -> keys.find("change_in"))
                        .orElseThrow()
                        .scalar("an expression"),
                keys.has("change_in"),
                positive.apply("over"),
                positive.apply("sd"));
    }

    private void checkWeights() {
        for (Observable observable : observables) {
            if (observable.sd.isPresent() && method.needsCounts()) {
                throw observable.column.bad(
                        "counts have a spread of their own, so 'sd' would have no effect",
                        "leave it out, or use 'method: least-squares'");
            }
            if (observable.sd.isPresent() != isWeighted()) {
                throw observable.column.bad(
                        "some columns have an 'sd' and some have none", "give one to all of them, or to none");
            }
        }
    }
}
