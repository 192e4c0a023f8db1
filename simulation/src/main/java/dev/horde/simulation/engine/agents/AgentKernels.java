package dev.horde.simulation.engine.agents;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.engine.runtime.DriverKernels;
import dev.horde.simulation.engine.runtime.LoweredModel;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.engine.runtime.UniformBindings;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.UncertainParameter;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.FunctionLowering;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.OutputSpec;
import dev.horde.simulation.model.space.SpatialDomain;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The kernels of the {@code agents} engine for one experiment, shared by all threads. The code of each kernel is
 * generated when it first runs.
 */
final class AgentKernels {
    /**
     * The competing transitions that the agents of one group may take. The kernel computes the hazard of each, followed
     * by their sum.
     */
    record Choice(int actor, List<Transition> transitions, PerAgentKernel hazards, List<List<Integer>> groupsMet) {}

    /** The possible outcomes of a meeting. Their probabilities are evaluated for the agent of the first group. */
    record Meeting(List<Transition> outcomes, PerAgentKernel chances) {}

    final AgentSettings settings;
    final StateLayout stateLayout;
    final UniformBindings uniforms;
    final int groups;
    /** A uniform that holds the whole-area count that one neighbour represents. */
    final Expr perNeighbour;

    final PerAgentKernel radius;
    final Map<Integer, MovementRule<PerAgentKernel>> moves = new TreeMap<>();
    final IdentityHashMap<ScheduleStage, List<Choice>> choices = new IdentityHashMap<>();
    final IdentityHashMap<ScheduleStage, Meeting> meetings = new IdentityHashMap<>();
    final IdentityHashMap<ScheduleStage, PerAgentKernel> repeats = new IdentityHashMap<>();
    /** The kernel that computes the weight of each weighted total among the measures. */
    final Map<Expr, PerAgentKernel> weights = new HashMap<>();

    /**
     * Updates the metric trackers from the totals, and sets {@code triggerChanged} if an event's condition has changed.
     */
    final Kernel follow;

    final Expr triggerChanged;
    /** A register that holds the length of the step that {@link #follow} adds to the integrals. */
    final Expr elapsed;

    final boolean followsMeasures;
    final DriverKernels driverKernels;

    private final UnaryOperator<Expr> inlining;
    private final ExprRewriter ownTraits;
    private final List<PerAgentKernel> formulas = new ArrayList<>();

    AgentKernels(Experiment experiment, AgentSettings settings) {
        this.settings = settings;
        groups = experiment.model().compartments().size();
        List<Integer> traits =
                settings.traits().stream().map(UncertainParameter::parameter).toList();
        BitSet kept = new BitSet();
        traits.forEach(kept::set);
        LoweredModel lowered = LoweredModel.asIndividuals(experiment, kept);
        List<Expr> integrands = lowered.outputSpec().argumentsOf(OutputSpec.Type.INTEGRAL);
        stateLayout = new StateLayout(experiment, lowered, 1, lowered.measures().size() + integrands.size());
        uniforms = new UniformBindings(stateLayout);
        perNeighbour = uniforms.another();
        ExprRewriter constants = experiment.inlineFixedParameters(kept);
        ExprRewriter lowering = FunctionLowering.keepingSpatial();
        inlining = expr -> lowering.apply(constants.apply(expr));
        ownTraits = ExprRewriter.substituting(
                VariableKind.PARAMETER,
                p -> kept.get(p)
                        ? Expr.variable(VariableKind.PLACE, firstTrait() + traits.indexOf(p))
                        : Expr.variable(VariableKind.PARAMETER, p));
        lowered.stopInPulses(stateLayout.constants(), settings.step());
        refuseLocalEvents(lowered.model());

        radius = shared(settings.radius().orElse(Expr.ONE), settings.radiusSpan());
        settings.moves()
                .forEach((group, move) -> moves.put(group, move.map(expr -> formula(List.of(inlining.apply(expr))))));
        List<Flow> flows = lowered.model().flows();
        ScheduleStage.all(settings.schedule()).forEach(stage -> {
            if (stage instanceof ScheduleStage.Flows listed) {
                choices.put(
                        stage,
                        choices(listed.flows().stream()
                                .map(flows::get)
                                .filter(flow -> !flow.rate().is(0))
                                .toList()));
            } else if (stage instanceof ScheduleStage.Meet meet) {
                meetings.put(
                        stage,
                        meeting(
                                meet,
                                meet.chances().keySet().stream().map(flows::get).toList()));
            } else if (stage instanceof ScheduleStage.Repeat repeat) {
                repeats.put(stage, shared(repeat.times(), repeat.span()));
            }
        });
        lowered.measures().stream()
                .filter(measure -> measure.op() == Op.WEIGHTED)
                .forEach(measure -> weights.put(measure, formula(List.of(measure.arg(1)))));
        boolean looksAround = !meetings.isEmpty()
                || weights.size() < lowered.measures().size()
                || formulas.stream().anyMatch(formula -> !formula.groupsMet().isEmpty());
        if (looksAround && settings.radius().isEmpty()) {
            throw new InvalidInputException(
                    ErrorCode.MISSING_KEY,
                    settings.radiusSpan(),
                    "agents need a 'radius', within which they meet others",
                    "add it, as in 'radius: 2'");
        }

        triggerChanged = stateLayout.layout().row();
        elapsed = stateLayout.layout().row();
        List<Expr> integrals = stateLayout
                .state()
                .subList(
                        stateLayout.state().size() - integrands.size(),
                        stateLayout.state().size());
        follow = following(integrands, integrals);
        List<Expr> followed = Stream.concat(
                        lowered.outputSpec().functionals().stream()
                                .filter(functional -> functional.type() != OutputSpec.Type.FINAL)
                                .map(OutputSpec.TrajectoryFunctional::argument),
                        stateLayout.triggers().conditions().stream())
                .toList();
        followsMeasures = ExprTraversal.variables(VariableKind.STATE, followed).length()
                > lowered.model().compartments().size();
        driverKernels = new DriverKernels(stateLayout, integrals, DriverKernels.StateType.COUNT);
    }

    /** Returns the index of the position variable that stands for the first trait. */
    int firstTrait() {
        return SpatialDomain.FIRST_REGION + settings.space().regions().size();
    }

    String name(int group) {
        return stateLayout.model().compartments().get(group).name();
    }

    private PerAgentKernel formula(List<Expr> expressions) {
        PerAgentKernel formula = PerAgentKernel.of(
                ownTraits.apply(expressions).stream()
                        .map(stateLayout.constants()::frozen)
                        .toList(),
                uniforms);
        formulas.add(formula);
        return formula;
    }

    private PerAgentKernel shared(Expr expr, Span span) {
        PerAgentKernel formula = formula(List.of(inlining.apply(expr)));
        if (!formula.isUniform()) {
            throw new InvalidInputException(
                    ErrorCode.MISPLACED,
                    span,
                    "this is the same for all agents, and cannot use a trait",
                    "use another parameter");
        }
        return formula;
    }

    private List<Choice> choices(List<Flow> flows) {
        Map<Integer, List<Transition>> byActor = flows.stream()
                .map(flow -> Transition.of(flow, groups))
                .collect(Collectors.groupingBy(Transition::actor, TreeMap::new, Collectors.toList()));
        return byActor.entrySet().stream()
                .map(entry -> {
                    List<Expr> hazards = entry.getValue().stream()
                            .map(transition -> transition.hazard(perNeighbour))
                            .toList();
                    // A negative hazard deliberately makes the sum NaN, so that one test detects every invalid hazard.
                    Expr sum = Expr.any(hazards.stream()
                                    .map(hazard -> hazard.below(Expr.of(-TransitionExecutor.ROUND_OFF)))
                                    .toList())
                            .choose(Expr.of(Double.NaN), Expr.sum(hazards));
                    List<List<Integer>> met =
                            hazards.stream().map(AgentKernels::causes).toList();
                    return new Choice(
                            entry.getKey(),
                            entry.getValue(),
                            formula(Stream.concat(hazards.stream(), Stream.of(sum))
                                    .toList()),
                            met);
                })
                .toList();
    }

    /**
     * Returns the groups that a hazard depends on, except those that appear only in a denominator, as N does in I / N.
     */
    private static List<Integer> causes(Expr hazard) {
        Expr numerator = new ExprRewriter(node -> node.op() == Op.DIV ? node.arg(0) : node).apply(hazard);
        return ExprTraversal.variables(VariableKind.STATE, List.of(numerator)).stream()
                .boxed()
                .toList();
    }

    private Meeting meeting(ScheduleStage.Meet meet, List<Flow> flows) {
        List<Transition> outcomes =
                flows.stream().map(flow -> Transition.of(flow, groups)).toList();
        for (Transition outcome : outcomes) {
            if (outcome.actor() != meet.first() && outcome.actor() != meet.second()) {
                throw new InvalidInputException(
                        ErrorCode.ENGINE,
                        meet.span(),
                        "the flow '" + outcome.flow().name() + "' acts on neither of the two agents that meet",
                        "use flows out of " + name(meet.first()) + " or " + name(meet.second()));
            }
        }
        return new Meeting(
                outcomes, formula(meet.chances().values().stream().map(inlining).toList()));
    }

    private static void refuseLocalEvents(Model model) {
        model.events().stream()
                .flatMap(event -> event.assignments().stream())
                .filter(a -> a.value().uses(VariableKind.PLACE))
                .findFirst()
                .ifPresent(a -> {
                    throw new InvalidInputException(
                            ErrorCode.ENGINE,
                            a.span(),
                            "for agents an event sets a count, which cannot depend on position",
                            "new agents are placed as space.place specifies for their group");
                });
    }

    /** Compiles the kernel that updates the metric trackers. Integrals use the trapezoidal rule. */
    private Kernel following(List<Expr> integrands, List<Expr> integrals) {
        ExprRewriter now = stateLayout.now();
        KernelBuilder builder = stateLayout
                .trackers()
                .follow(stateLayout.kernelBuilder(), List.of(now))
                .set(triggerChanged, stateLayout.triggers().turned(now));
        for (int i = 0; i < integrands.size(); i++) {
            Expr before = stateLayout.layout().row();
            Expr value = now.apply(stateLayout.constants().frozen(integrands.get(i)));
            builder.set(before, value)
                    .set(
                            integrals.get(i),
                            integrals
                                    .get(i)
                                    .plus(elapsed.choose(
                                            before.plus(value).times(elapsed).times(0.5), Expr.ZERO)));
        }
        return builder.compile();
    }
}
