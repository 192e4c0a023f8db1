package dev.horde.simulation.sweep;

import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ParameterSampler;
import dev.horde.simulation.experiment.UncertainParameter;
import dev.horde.simulation.expression.Evaluator;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.FunctionLowering;
import dev.horde.simulation.expression.IntervalBounds;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.Event;
import dev.horde.simulation.model.ModelPrinter;
import dev.horde.simulation.model.Repetition;
import dev.horde.simulation.model.TimeGrid;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Warns of events that cannot happen because their time lies outside the run. A time of infinity means "never". */
final class EventTimeCheck {
    /** Scenarios are sampled until about this many operations have been evaluated. */
    private static final int MAX_OPERATIONS = 1_000_000;

    private static final int MAX_WARNINGS = 5;

    /** An uncertain time counts as outside the run if it is so in this many draws out of as many. */
    private static final int DRAWS = 1000;

    /**
     * One way for an event to miss the run.
     *
     * @param value the time of the event or, for a condition, whether it may hold at some time in the run
     */
    private record Occasion(int event, Expr value, Optional<Expr> condition) {}

    private final Sweep sweep;
    private final TimeGrid times;
    private final Map<Integer, String> byEvent = new TreeMap<>();

    private EventTimeCheck(Sweep sweep) {
        this.sweep = sweep;
        times = sweep.experiment().times();
    }

    static List<String> warnings(Sweep sweep) {
        return new EventTimeCheck(sweep).check();
    }

    private List<String> check() {
        List<Occasion> occasions = occasions();
        check(occasions.stream().filter(o -> uncertainIn(List.of(o)).isEmpty()).toList());
        check(occasions.stream().filter(o -> !uncertainIn(List.of(o)).isEmpty()).toList());
        Stream<String> rest = byEvent.size() > MAX_WARNINGS
                ? Stream.of(NumberText.counted(byEvent.size() - MAX_WARNINGS, "more event")
                        + " also cannot happen within the run.")
                : Stream.empty();
        return Stream.concat(byEvent.values().stream().limit(MAX_WARNINGS), rest)
                .toList();
    }

    private void check(List<Occasion> occasions) {
        if (occasions.isEmpty()) {
            return;
        }
        List<UncertainParameter> uncertain = uncertainIn(occasions);
        int draws = uncertain.isEmpty() ? 1 : DRAWS;
        Evaluator evaluator =
                new Evaluator(occasions.stream().map(Occasion::value).toList());
        int scenarios = sweep.size() / sweep.engines().size();
        int cost = evaluator.size() + sweep.experiment().model().parameters().size();
        int sampled = Math.min(scenarios, Math.max(2, MAX_OPERATIONS / cost / draws));
        for (int i = 0; i < sampled; i++) {
            int scenario = (int) ((scenarios - 1L) * i / Math.max(1, sampled - 1));
            double[] parameters = sweep.parameters(scenario);
            ParameterSampler sampler;
            try {
                sampler = ParameterSampler.of(uncertain, sweep.experiment().seed(), parameters);
            } catch (InvalidInputException reportedWhenItRuns) {
                continue;
            }
            BitSet missing = new BitSet();
            missing.set(0, occasions.size());
            for (int draw = 0; draw < draws && !missing.isEmpty(); draw++) {
                sampler.draw(draw, parameters);
                double[] values = evaluator.evaluate(parameter -> parameters[parameter.index()]);
                for (int o : missing.stream().toArray()) {
                    Occasion occasion = occasions.get(o);
                    if (byEvent.containsKey(occasion.event) || !misses(occasion, values[o], parameters)) {
                        missing.clear(o);
                    } else if (draw == draws - 1) {
                        byEvent.put(occasion.event, message(occasion, values[o], scenario));
                    }
                }
            }
        }
    }

    private List<UncertainParameter> uncertainIn(List<Occasion> occasions) {
        BitSet used = ExprTraversal.variables(
                VariableKind.PARAMETER, occasions.stream().map(Occasion::value).toList());
        return sweep.experiment().uncertain().stream()
                .filter(u -> used.get(u.parameter()))
                .toList();
    }

    /** Times that events change are not known in advance. */
    private List<Occasion> occasions() {
        BitSet unknown = sweep.experiment().model().changingParameters();
        Predicate<Expr> isKnown = expr -> expr.usesOnly(VariableKind.PARAMETER, VariableKind.TIME)
                && !ExprTraversal.variables(VariableKind.PARAMETER, List.of(expr))
                        .intersects(unknown);
        IntervalBounds bounds = new IntervalBounds(Expr.of(times.start()), Expr.of(times.end()));
        List<Occasion> occasions = new ArrayList<>();
        List<Event> events = sweep.experiment().model().events();
        for (int e = 0; e < events.size(); e++) {
            Event event = events.get(e);
            Expr delay = event.timing().delay();
            for (Repetition repeats : event.repetition().stream().toList()) {
                Expr first = repeats.from().max(Expr.of(times.start()).min(repeats.until()));
                if (isKnown.test(first)) {
                    occasions.add(new Occasion(e, first, Optional.empty()));
                }
            }
            for (Expr time : event.times().stream().filter(isKnown).toList()) {
                occasions.add(new Occasion(e, time, Optional.empty()));
                if (delay.usesOnly(VariableKind.PARAMETER) && isKnown.test(delay) && !delay.is(0)) {
                    occasions.add(new Occasion(e, time.plus(delay), Optional.empty()));
                }
            }
            for (Expr part : conjuncts(event.condition())) {
                if (part.uses(VariableKind.TIME) && isKnown.test(part)) {
                    occasions.add(new Occasion(
                            e,
                            bounds.of(FunctionLowering.wellMixed().apply(part)).high(),
                            Optional.of(part)));
                }
            }
        }
        return occasions;
    }

    private static List<Expr> conjuncts(Expr condition) {
        List<Expr> parts = new ArrayList<>();
        Expr rest = condition;
        for (; rest.op() == Op.AND; rest = rest.arg(0)) {
            parts.add(rest.arg(1).asBoolean());
        }
        parts.add(rest.asBoolean());
        return parts;
    }

    private boolean misses(Occasion occasion, double value, double[] parameters) {
        if (occasion.condition.isEmpty()) {
            return value != Double.POSITIVE_INFINITY
                    && !(times.plusRoundOff(value) >= times.start() && value <= times.plusRoundOff(times.end()));
        }
        return value == 0
                && ExprTraversal.variables(VariableKind.PARAMETER, List.of(occasion.condition.get())).stream()
                        .allMatch(i -> Double.isFinite(parameters[i]));
    }

    private String message(Occasion occasion, double value, int scenario) {
        Experiment experiment = sweep.experiment();
        List<UncertainParameter> uncertain = uncertainIn(List.of(occasion));
        List<Expr> inputs = new ArrayList<>(List.of(occasion.value));
        uncertain.forEach(u -> inputs.addAll(u.arguments()));
        boolean varies = ExprTraversal.variables(VariableKind.PARAMETER, inputs).stream()
                .anyMatch(experiment.varied()::contains);
        String what = occasion.condition
                .map(condition -> " needs "
                        + new ModelPrinter(experiment.model(), experiment.outputSpec(), List.of()).print(condition))
                .orElseGet(() -> " is due at " + (uncertain.isEmpty() ? "" : "times such as ")
                        + (Double.isNaN(value)
                                ? "an undefined time"
                                : "t = " + NumberText.rounded(value, uncertain.isEmpty() ? 10 : 4)));
        return "Event " + (occasion.event + 1) + what + (varies ? " in scenario " + scenario : "")
                + ", but the run goes from "
                + NumberText.exact(times.start()) + " to " + NumberText.exact(times.end())
                + ", so it does not happen "
                + (uncertain.isEmpty() ? "then." : "in any of " + NumberText.counted(DRAWS, "draw") + ".")
                + (varies ? " If it is meant never to happen there, write inf." : "");
    }
}
