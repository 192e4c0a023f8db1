package dev.horde.simulation.engine.agents;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.engine.runtime.DriverKernels;
import dev.horde.simulation.engine.runtime.LoweredModel;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.engine.runtime.StepMetrics;
import dev.horde.simulation.engine.runtime.UniformBindings;
import dev.horde.simulation.engine.runtime.Unsupported;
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
import java.util.Optional;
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
    record CompetingTransitions(
            int actor,
            List<Transition> transitions,
            PerAgentKernel hazards,
            List<List<Integer>> contactGroups,
            Optional<LinearHazards> linear) {}

    /** One term of a {@link LinearHazard}. Its partner is a group, or {@link Transition#NO_GROUP} for a constant. */
    record LinearTerm(Transition transition, int partner) {}

    /** The terms of competing hazards that are all linear. Their coefficients are the same for all agents. */
    record LinearHazards(List<LinearTerm> terms, PerAgentKernel coefficients) {}

    /** The possible outcomes of a meeting. Their probabilities are evaluated for the agent of the first group. */
    record Meeting(List<Transition> outcomes, PerAgentKernel probabilities) {}

    final AgentSettings settings;
    final StateLayout stateLayout;
    final UniformBindings uniforms;
    final int groupCount;
    /**
     * The whole-area count that one neighbour represents. For a radius it is a uniform. Squares may differ in size, so
     * for them it is the position variable after the traits.
     */
    final Expr countPerNeighbour;

    final PerAgentKernel neighbourhoodLength;
    final Map<Integer, MovementRule<PerAgentKernel>> moves = new TreeMap<>();
    final IdentityHashMap<ScheduleStage, List<CompetingTransitions>> competingTransitions = new IdentityHashMap<>();
    final IdentityHashMap<ScheduleStage, Meeting> meetings = new IdentityHashMap<>();
    final IdentityHashMap<ScheduleStage, PerAgentKernel> repeats = new IdentityHashMap<>();
    /** The kernel that computes the weight of each weighted total among the measures. */
    final Map<Expr, PerAgentKernel> weights = new HashMap<>();

    /**
     * Updates the metric trackers from the totals, and sets {@code triggerChanged} if an event's condition has changed.
     */
    final Kernel updateTrackers;

    final Expr triggerChanged;
    /** A register that holds the length of the step that {@link #updateTrackers} adds to the integrals. */
    final Expr elapsed;

    final boolean tracksMeasures;
    final DriverKernels driverKernels;

    private final UnaryOperator<Expr> inlining;
    private final ExprRewriter traitRewriter;
    private final List<PerAgentKernel> perAgentKernels = new ArrayList<>();

    AgentKernels(Experiment experiment, AgentSettings settings) {
        this.settings = settings;
        groupCount = experiment.model().compartments().size();
        List<Integer> traits =
                settings.traits().stream().map(UncertainParameter::parameter).toList();
        BitSet traitParameters = new BitSet();
        traits.forEach(traitParameters::set);
        LoweredModel lowered = LoweredModel.asIndividuals(experiment, traitParameters);
        List<Expr> integrands = lowered.outputSpec().argumentsOf(OutputSpec.Type.INTEGRAL);
        stateLayout = new StateLayout(experiment, lowered, 1, lowered.measures().size() + integrands.size());
        uniforms = new UniformBindings(stateLayout);
        countPerNeighbour = settings.square()
                ? Expr.variable(VariableKind.SPATIAL, firstTrait() + traits.size())
                : uniforms.newUniform();
        ExprRewriter constants = experiment.inlineFixedParameters(traitParameters);
        ExprRewriter lowering = FunctionLowering.keepingSpatial();
        inlining = expr -> lowering.apply(constants.apply(expr));
        traitRewriter = ExprRewriter.substituting(
                VariableKind.PARAMETER,
                p -> traitParameters.get(p)
                        ? Expr.variable(VariableKind.SPATIAL, firstTrait() + traits.indexOf(p))
                        : Expr.variable(VariableKind.PARAMETER, p));
        lowered.addFixedStepBreakpoints(stateLayout.constants(), settings.step());
        rejectPositionDependentEvents(lowered.model());

        neighbourhoodLength =
                compileUniform(settings.neighbourhoodLength().orElse(Expr.ONE), settings.neighbourhoodSpan());
        settings.moves()
                .forEach((group, move) ->
                        moves.put(group, move.map(expr -> compilePerAgent(List.of(inlining.apply(expr))))));
        List<Flow> flows = lowered.model().flows();
        ScheduleStage.flatten(settings.schedule()).forEach(stage -> {
            if (stage instanceof ScheduleStage.Flows listed) {
                competingTransitions.put(
                        stage,
                        competingTransitions(listed.flows().stream()
                                .map(flows::get)
                                .filter(flow ->
                                        !flow.rate().is(0) && flow.duration().isEmpty())
                                .toList()));
            } else if (stage instanceof ScheduleStage.Meet meet) {
                meetings.put(
                        stage,
                        meeting(
                                meet,
                                meet.probabilities().keySet().stream()
                                        .map(flows::get)
                                        .toList()));
            } else if (stage instanceof ScheduleStage.Repeat repeat) {
                repeats.put(stage, compileUniform(repeat.times(), repeat.span()));
            }
        });
        lowered.measures().stream()
                .filter(measure -> measure.op() == Op.WEIGHTED)
                .forEach(measure -> weights.put(measure, compilePerAgent(List.of(measure.arg(1)))));
        boolean needsNeighbours = !meetings.isEmpty()
                || weights.size() < lowered.measures().size()
                || perAgentKernels.stream()
                        .anyMatch(kernel -> !kernel.contactGroups().isEmpty());
        if (needsNeighbours && settings.neighbourhoodLength().isEmpty()) {
            throw new InvalidInputException(
                    ErrorCode.MISSING_KEY,
                    settings.neighbourhoodSpan(),
                    "agents need a 'radius' or a 'square', within which they meet others",
                    "add one, as in 'radius: 2'");
        }

        triggerChanged = stateLayout.layout().register();
        elapsed = stateLayout.layout().register();
        updateTrackers = StepMetrics.update(stateLayout, elapsed)
                .set(triggerChanged, stateLayout.triggers().anyChanged(stateLayout.now()))
                .compile();
        List<Expr> tracked = Stream.concat(
                        lowered.outputSpec().functionals().stream()
                                .filter(functional -> functional.type() != OutputSpec.Type.FINAL)
                                .map(OutputSpec.TrajectoryFunctional::argument),
                        stateLayout.triggers().conditions().stream())
                .toList();
        tracksMeasures = ExprTraversal.variables(VariableKind.STATE, tracked).length()
                > lowered.model().compartments().size();
        driverKernels = new DriverKernels(stateLayout, StepMetrics.integrals(stateLayout), compartment -> true);
    }

    /** Returns the index of the position variable that stands for the first trait. */
    int firstTrait() {
        return SpatialDomain.FIRST_REGION + settings.space().regions().size();
    }

    String name(int group) {
        return stateLayout.model().compartments().get(group).name();
    }

    private PerAgentKernel compilePerAgent(List<Expr> expressions) {
        if (expressions.stream().anyMatch(expr -> expr.uses(VariableKind.PAST))) {
            throw Unsupported.delay(settings.neighbourhoodSpan(), "agents");
        }
        PerAgentKernel kernel = PerAgentKernel.of(
                traitRewriter.apply(expressions).stream()
                        .map(stateLayout.constants()::frozen)
                        .toList(),
                uniforms);
        perAgentKernels.add(kernel);
        return kernel;
    }

    private PerAgentKernel compileUniform(Expr expr, Span span) {
        PerAgentKernel kernel = compilePerAgent(List.of(inlining.apply(expr)));
        if (!kernel.isUniform()) {
            throw new InvalidInputException(
                    ErrorCode.MISPLACED,
                    span,
                    "this is the same for all agents, and cannot use a trait",
                    "use another parameter");
        }
        return kernel;
    }

    private List<CompetingTransitions> competingTransitions(List<Flow> flows) {
        Map<Integer, List<Transition>> byActor = flows.stream()
                .map(flow -> Transition.of(flow, groupCount))
                .collect(Collectors.groupingBy(Transition::actor, TreeMap::new, Collectors.toList()));
        return byActor.entrySet().stream()
                .map(entry -> {
                    List<Expr> hazards = entry.getValue().stream()
                            .map(transition -> transition.hazard(countPerNeighbour))
                            .toList();
                    // A negative hazard deliberately makes the sum NaN, so that one test detects every invalid hazard.
                    Expr sum = Expr.any(hazards.stream()
                                    .map(hazard -> hazard.lessThan(Expr.of(-TransitionExecutor.ROUND_OFF)))
                                    .toList())
                            .select(Expr.of(Double.NaN), Expr.sum(hazards));
                    List<List<Integer>> contactGroups =
                            hazards.stream().map(AgentKernels::numeratorGroups).toList();
                    return new CompetingTransitions(
                            entry.getKey(),
                            entry.getValue(),
                            compilePerAgent(Stream.concat(hazards.stream(), Stream.of(sum))
                                    .toList()),
                            contactGroups,
                            entry.getKey() == Transition.NO_GROUP ? Optional.empty() : linearHazards(entry.getValue()));
                })
                .toList();
    }

    private Optional<LinearHazards> linearHazards(List<Transition> transitions) {
        List<LinearTerm> terms = new ArrayList<>();
        List<Expr> coefficients = new ArrayList<>();
        for (Transition transition : transitions) {
            Optional<LinearHazard> linear = transition.linearHazard();
            if (linear.isEmpty()) {
                return Optional.empty();
            }
            linear.get().coefficients().forEach((partner, coefficient) -> {
                terms.add(new LinearTerm(transition, partner));
                coefficients.add(coefficient);
            });
        }
        return Optional.of(new LinearHazards(terms, compilePerAgent(coefficients)))
                .filter(linear -> linear.coefficients().isUniform());
    }

    /**
     * Returns the groups that a hazard depends on, except those that appear only in a denominator, as N does in I / N.
     */
    private static List<Integer> numeratorGroups(Expr hazard) {
        Expr numerator = new ExprRewriter(node -> node.op() == Op.DIV ? node.arg(0) : node).apply(hazard);
        return ExprTraversal.variables(VariableKind.STATE, List.of(numerator)).stream()
                .boxed()
                .toList();
    }

    private Meeting meeting(ScheduleStage.Meet meet, List<Flow> flows) {
        List<Transition> outcomes =
                flows.stream().map(flow -> Transition.of(flow, groupCount)).toList();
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
                outcomes,
                compilePerAgent(
                        meet.probabilities().values().stream().map(inlining).toList()));
    }

    private static void rejectPositionDependentEvents(Model model) {
        model.events().stream()
                .flatMap(event -> event.assignments().stream())
                .filter(a -> a.value().uses(VariableKind.SPATIAL))
                .findFirst()
                .ifPresent(a -> {
                    throw new InvalidInputException(
                            ErrorCode.ENGINE,
                            a.span(),
                            "for agents an event sets a count, which cannot depend on position",
                            "new agents are placed as space.place specifies for their group");
                });
    }
}
