package dev.horde.simulation.agents;

import dev.horde.simulation.algebra.Expr;
import dev.horde.simulation.algebra.Kind;
import dev.horde.simulation.algebra.Op;
import dev.horde.simulation.algebra.Pulse;
import dev.horde.simulation.algebra.Rewriter;
import dev.horde.simulation.algebra.Walk;
import dev.horde.simulation.course.Plan;
import dev.horde.simulation.course.Reduced;
import dev.horde.simulation.course.Script;
import dev.horde.simulation.course.Uniforms;
import dev.horde.simulation.engine.Experiment;
import dev.horde.simulation.engine.Uncertain;
import dev.horde.simulation.input.Code;
import dev.horde.simulation.input.Refusal;
import dev.horde.simulation.input.Span;
import dev.horde.simulation.kernel.Kernel;
import dev.horde.simulation.kernel.Program;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.Readout;
import dev.horde.simulation.space.Space;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** An experiment as agents carry it out, shared by all threads. Its kernels are generated when they are first run. */
final class AgentSystem {
    /** The flows that the agents of one group may take. The formula gives their hazards and then the sum. */
    record Choice(int actor, List<Transition> transitions, Formula hazards, List<List<Integer>> groupsMet) {}

    /** The chances are those of an agent of the first group. */
    record Meeting(List<Transition> outcomes, Formula chances) {}

    final AgentSettings settings;
    final Plan plan;
    final Uniforms uniforms;
    final int groups;
    /** A uniform: the count for the whole area that one neighbour stands for. */
    final Expr perNeighbour;

    final Formula radius;
    final Map<Integer, Movement<Formula>> moves = new TreeMap<>();
    final IdentityHashMap<Stage, List<Choice>> choices = new IdentityHashMap<>();
    final IdentityHashMap<Stage, Meeting> meetings = new IdentityHashMap<>();
    final IdentityHashMap<Stage, Formula> repeats = new IdentityHashMap<>();
    /** Of the weighted totals among the measures. */
    final Map<Expr, Formula> weights = new HashMap<>();

    /** Takes note of the totals for the metrics, and says in {@code stirred} whether an event's condition has turned. */
    final Kernel follow;

    final Expr stirred;
    /** A row: the length of the step that {@code follow} is to add to the integrals. */
    final Expr elapsed;

    final boolean followsMeasures;
    final Script script;

    private final Rewriter inlining;
    private final Rewriter ownTraits;
    private final List<Formula> formulas = new ArrayList<>();

    AgentSystem(Experiment experiment, AgentSettings settings) {
        this.settings = settings;
        groups = experiment.model().compartments().size();
        List<Integer> traits =
                settings.traits().stream().map(Uncertain::parameter).toList();
        BitSet kept = new BitSet();
        traits.forEach(kept::set);
        Reduced reduced = Reduced.asIndividuals(experiment, kept);
        List<Expr> integrands = reduced.readout().followed(Readout.Type.INTEGRAL);
        plan = new Plan(experiment, reduced, 1, reduced.measures().size() + integrands.size());
        uniforms = new Uniforms(plan);
        perNeighbour = uniforms.another();
        Rewriter constants = experiment.inlining(kept);
        inlining = new Rewriter(node -> node.op() == Op.PULSE
                ? Pulse.writtenOut(node)
                : node.is(Kind.PARAMETER) ? constants.apply(node) : node);
        ownTraits = Rewriter.substituting(
                Kind.PARAMETER,
                p -> kept.get(p)
                        ? Expr.variable(Kind.PLACE, firstTrait() + traits.indexOf(p))
                        : Expr.variable(Kind.PARAMETER, p));
        reduced.stopInPulses(plan.constants(), settings.step());
        refuseLocalEvents(reduced.model());

        radius = shared(settings.radius().orElse(Expr.ONE), settings.radiusSpan());
        settings.moves()
                .forEach((group, move) -> moves.put(group, move.map(expr -> formula(List.of(inlining.apply(expr))))));
        List<Flow> flows = reduced.model().flows();
        Stage.all(settings.schedule()).forEach(stage -> {
            if (stage instanceof Stage.Flows listed) {
                choices.put(
                        stage,
                        choices(listed.flows().stream()
                                .map(flows::get)
                                .filter(flow -> !flow.rate().is(0))
                                .toList()));
            } else if (stage instanceof Stage.Meet meet) {
                meetings.put(
                        stage,
                        meeting(
                                meet,
                                meet.chances().keySet().stream().map(flows::get).toList()));
            } else if (stage instanceof Stage.Repeat repeat) {
                repeats.put(stage, shared(repeat.times(), repeat.span()));
            }
        });
        reduced.measures().stream()
                .filter(measure -> measure.op() == Op.WEIGHTED)
                .forEach(measure -> weights.put(measure, formula(List.of(measure.arg(1)))));
        boolean looksAround = !meetings.isEmpty()
                || weights.size() < reduced.measures().size()
                || formulas.stream().anyMatch(formula -> !formula.groupsMet().isEmpty());
        if (looksAround && settings.radius().isEmpty()) {
            throw new Refusal(
                    Code.MISSING_KEY,
                    settings.radiusSpan(),
                    "agents need a 'radius', within which they meet others",
                    "add it, as in 'radius: 2'");
        }

        stirred = plan.layout().row();
        elapsed = plan.layout().row();
        List<Expr> integrals = plan.state()
                .subList(plan.state().size() - integrands.size(), plan.state().size());
        follow = following(integrands, integrals);
        List<Expr> followed = Stream.concat(
                        reduced.readout().tracks().stream()
                                .filter(track -> track.type() != Readout.Type.FINAL)
                                .map(Readout.Track::of),
                        plan.triggers().conditions().stream())
                .toList();
        followsMeasures = Walk.variables(Kind.STATE, followed).length()
                > reduced.model().compartments().size();
        script = new Script(plan, integrals, true);
    }

    /** The place variable that stands for the first trait. */
    int firstTrait() {
        return Space.FIRST_REGION + settings.space().regions().size();
    }

    String name(int group) {
        return plan.model().compartments().get(group).name();
    }

    private Formula formula(List<Expr> expressions) {
        Formula formula = Formula.of(
                ownTraits.apply(expressions).stream()
                        .map(plan.constants()::frozen)
                        .toList(),
                uniforms);
        formulas.add(formula);
        return formula;
    }

    private Formula shared(Expr expr, Span span) {
        Formula formula = formula(List.of(inlining.apply(expr)));
        if (!formula.isUniform()) {
            throw new Refusal(
                    Code.MISPLACED,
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
                    // The sum is spoilt on purpose by a negative hazard, so that one test finds all that is wrong.
                    Expr sum = Expr.any(hazards.stream()
                                    .map(hazard -> hazard.below(Expr.of(-Changes.ROUND_OFF)))
                                    .toList())
                            .choose(Expr.of(Double.NaN), Expr.sum(hazards));
                    List<List<Integer>> met =
                            hazards.stream().map(AgentSystem::causes).toList();
                    return new Choice(
                            entry.getKey(),
                            entry.getValue(),
                            formula(Stream.concat(hazards.stream(), Stream.of(sum))
                                    .toList()),
                            met);
                })
                .toList();
    }

    /** The groups that a hazard counts, without those that only dilute it, as N does in I / N. */
    private static List<Integer> causes(Expr hazard) {
        Expr numerator = new Rewriter(node -> node.op() == Op.DIV ? node.arg(0) : node).apply(hazard);
        return Walk.variables(Kind.STATE, List.of(numerator)).stream().boxed().toList();
    }

    private Meeting meeting(Stage.Meet meet, List<Flow> flows) {
        List<Transition> outcomes =
                flows.stream().map(flow -> Transition.of(flow, groups)).toList();
        for (Transition outcome : outcomes) {
            if (outcome.actor() != meet.first() && outcome.actor() != meet.second()) {
                throw new Refusal(
                        Code.ENGINE,
                        meet.span(),
                        "the flow '" + outcome.flow().name() + "' takes neither of the two who meet",
                        "use flows out of " + name(meet.first()) + " or " + name(meet.second()));
            }
        }
        return new Meeting(
                outcomes, formula(inlining.apply(List.copyOf(meet.chances().values()))));
    }

    private static void refuseLocalEvents(Model model) {
        model.events().stream()
                .flatMap(event -> event.assignments().stream())
                .filter(a -> a.value().uses(Kind.PLACE))
                .findFirst()
                .ifPresent(a -> {
                    throw new Refusal(
                            Code.ENGINE,
                            a.span(),
                            "for agents an event sets a count, which cannot depend on place",
                            "newcomers go where space.place puts their group");
                });
    }

    /** Integrals go by the trapezoidal rule. */
    private Kernel following(List<Expr> integrands, List<Expr> integrals) {
        Rewriter now = plan.now();
        Program program = plan.tracks()
                .follow(plan.program(), List.of(now))
                .set(stirred, plan.triggers().turned(now));
        for (int i = 0; i < integrands.size(); i++) {
            Expr before = plan.layout().row();
            Expr value = now.apply(plan.constants().frozen(integrands.get(i)));
            program.set(before, value)
                    .set(
                            integrals.get(i),
                            integrals
                                    .get(i)
                                    .plus(elapsed.choose(
                                            before.plus(value).times(elapsed).times(0.5), Expr.ZERO)));
        }
        return program.compile();
    }
}
