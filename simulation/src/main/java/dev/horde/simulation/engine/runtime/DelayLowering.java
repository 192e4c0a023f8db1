package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.expression.Domain;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.PerCapitaRate;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.Duration;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.FlowTerm;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.OutputSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.Stream;

/**
 * Turns a model with {@code delay()} or fixed durations into delay equations. Each delayed value becomes a polynomial
 * over a window of the past, whose coefficients are parameters that the solver loads as it goes.
 *
 * <p>Those who leave a compartment after a fixed time D are those who entered it D ago and survived its other exits. So
 * the rate is inflow(t - D) exp(H(t - D) - H(t)), where H is an extra state: the cumulative hazard of the other exits.
 */
public final class DelayLowering {
    /** The degree of the polynomial over a window. */
    public static final int DEGREE = 7;

    /**
     * One delayed value, with the parameters of its window. Its source and its lag are hidden functionals, so that
     * every pass rewrites them. The source is an integral, which makes the solver's steps resolve it.
     *
     * @param centre the time in the past at which the polynomial's argument is 0
     * @param scale the inverse of half the window's width
     * @param coefficients from the constant term up
     * @param source the index of the functional
     * @param startsAtZero whether it is 0 before the start, as an inflow is. Otherwise it has its starting value there
     */
    public record Delay(Expr centre, Expr scale, List<Expr> coefficients, int source, int lag, boolean startsAtZero) {
        public Domain domain() {
            return coefficients.get(0).domain();
        }

        /** The polynomial's argument, which is from -1 to 1 within the window. */
        public Expr position(Expr lagValue) {
            return Expr.TIME.minus(lagValue).minus(centre).times(scale);
        }

        Expr value(Expr lagValue) {
            Expr position = position(lagValue);
            Expr value = Expr.ZERO;
            for (int power = DEGREE; power >= 0; power--) {
                value = coefficients.get(power).plus(position.times(value));
            }
            return value;
        }
    }

    /**
     * A flow with a fixed duration.
     *
     * @param flow the flow as it was written, with its counter
     * @param inflow the position of the delay of its compartment's inflow
     * @param hazard the compartment of its cumulative hazard, if it has one. The delay of that follows the inflow's
     */
    public record FixedStay(Flow flow, int inflow, OptionalInt hazard) {}

    private final List<Delay> delays = new ArrayList<>();
    private final List<FixedStay> stays = new ArrayList<>();
    private final List<Integer> parameterSizes = new ArrayList<>();
    private final List<OutputSpec.TrajectoryFunctional> functionals = new ArrayList<>();
    private final int firstFunctional;
    private int nextParameter;
    private Model model;
    private OutputSpec outputSpec;

    DelayLowering(Model original, OutputSpec spec) {
        model = original;
        outputSpec = spec;
        firstFunctional = spec.functionals().size();
        nextParameter = model.parameters().size();
        if (Stream.concat(model.expressions().stream(), spec.expressions().stream())
                .anyMatch(expr -> expr.uses(VariableKind.PAST))) {
            ExprRewriter replacing = new ExprRewriter(node -> node.op() == Op.DELAY ? replace(node) : node);
            model = model.map(replacing::apply);
            outputSpec = spec.map(replacing::apply);
        }
        if (model.flows().stream().anyMatch(flow -> flow.hasDuration(Duration.Kind.FIXED))) {
            lowerStays();
        }
        model = model.with(model.parameters().withLoaded(parameterSizes));
        outputSpec = outputSpec.withFunctionals(Stream.concat(outputSpec.functionals().stream(), functionals.stream())
                .toList());
    }

    Model model() {
        return model;
    }

    OutputSpec outputSpec() {
        return outputSpec;
    }

    List<Delay> delays() {
        return delays;
    }

    List<FixedStay> stays() {
        return stays;
    }

    private Expr replace(Expr call) {
        Expr source = call.arg(0);
        Expr lag = call.arg(1);
        Delay delay = allocate(call.domain(), lag, false);
        setSource(delay, source);
        return Expr.ZERO.lessThan(lag).select(delay.value(lag), source);
    }

    private Delay allocate(Domain domain, Expr lag, boolean startsAtZero) {
        Delay delay = new Delay(
                parameter(lag.domain().asDense()),
                parameter(lag.domain().asDense()),
                Stream.generate(() -> parameter(domain)).limit(DEGREE + 1).toList(),
                firstFunctional + functionals.size(),
                firstFunctional + functionals.size() + 1,
                startsAtZero);
        functionals.add(new OutputSpec.TrajectoryFunctional(OutputSpec.Type.INTEGRAL, Expr.ZERO));
        functionals.add(new OutputSpec.TrajectoryFunctional(OutputSpec.Type.FINAL, lag));
        delays.add(delay);
        return delay;
    }

    private void setSource(Delay delay, Expr source) {
        // A state is resolved anyway, and needs no integral.
        functionals.set(
                delay.source - firstFunctional,
                new OutputSpec.TrajectoryFunctional(
                        source.is(VariableKind.STATE) ? OutputSpec.Type.FINAL : OutputSpec.Type.INTEGRAL, source));
    }

    private Expr parameter(Domain domain) {
        parameterSizes.add(domain.length());
        nextParameter += domain.length();
        return Expr.variable(VariableKind.PARAMETER, nextParameter - domain.length(), domain);
    }

    /** All rates are replaced before any inflow is summed, because stays may follow each other in a cycle. */
    private void lowerStays() {
        List<Model.Compartment> compartments = new ArrayList<>(model.compartments());
        List<Flow> flows = new ArrayList<>(model.flows());
        List<Model.Equation> equations = new ArrayList<>(model.equations());
        for (int f = 0; f < flows.size(); f++) {
            Flow flow = flows.get(f);
            if (flow.hasDuration(Duration.Kind.FIXED)) {
                int source = flow.reactantTerms().get(0).compartment();
                Model.Compartment whole = compartments.get(source);
                Expr length = flow.duration().orElseThrow().arguments().get(0);
                Expr hazard = hazardOfOtherExits(source);
                boolean losesOthers = !hazard.is(0)
                        || model.assignments()
                                .anyMatch(a -> a.target().is(VariableKind.STATE)
                                        && a.target().index() == source);
                stays.add(new FixedStay(
                        flow, delays.size(), losesOthers ? OptionalInt.of(compartments.size()) : OptionalInt.empty()));
                Expr rate = allocate(whole.domain(), finite(length), true).value(finite(length));
                if (losesOthers) {
                    Expr cumulative = Expr.variable(VariableKind.STATE, compartments.size(), whole.domain());
                    equations.add(new Model.Equation(compartments.size(), hazard, flow.span()));
                    compartments.add(new Model.Compartment(
                            whole.family().with("the cumulative hazard of " + whole.name(), whole.domain()),
                            Expr.ZERO,
                            whole.span()));
                    Delay earlier = allocate(whole.domain(), finite(length), true);
                    setSource(earlier, cumulative);
                    rate = rate.times(
                            Expr.apply(Op.EXP, earlier.value(finite(length)).minus(cumulative)));
                }
                flows.set(
                        f,
                        new Flow(
                                flow.family(),
                                flow.reactantTerms(),
                                flow.productTerms(),
                                flow.exists().select(rate, Expr.ZERO),
                                flow.span()));
            }
        }
        for (FixedStay stay : stays) {
            int source = stay.flow.reactantTerms().get(0).compartment();
            List<Expr> inflows = new ArrayList<>();
            for (int f = 0; f < flows.size(); f++) {
                Flow flow = flows.get(f);
                for (FlowTerm term :
                        model.flows().get(f).duration().isPresent() ? flow.productTerms() : flow.netTerms()) {
                    if (term.compartment() == source && term.count() > 0) {
                        inflows.add(term.scatter(flow.rate(), flow.family().dimensions())
                                .times(term.count()));
                    }
                }
            }
            setSource(delays.get(stay.inflow), Expr.sum(inflows));
        }
        model = model.with(compartments, flows).withEquations(equations);
    }

    /** An infinite stay is one that is far longer than any run. */
    private static Expr finite(Expr length) {
        return length.min(Expr.of(1e300));
    }

    private Expr hazardOfOtherExits(int compartment) {
        List<Expr> hazards = new ArrayList<>();
        for (Flow flow : model.flows()) {
            for (FlowTerm term : flow.netTerms()) {
                if (term.compartment() == compartment
                        && term.count() < 0
                        && flow.duration().isEmpty()) {
                    hazards.add(term.scatter(
                                    PerCapitaRate.of(flow.rate(), term.gather(model.state(compartment))),
                                    flow.family().dimensions())
                            .times(-term.count()));
                }
            }
        }
        return Expr.sum(hazards);
    }
}
