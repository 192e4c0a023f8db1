package dev.horde.simulation.agents;

import dev.horde.simulation.algebra.Expr;
import dev.horde.simulation.algebra.Kind;
import dev.horde.simulation.engine.Experiment;
import dev.horde.simulation.engine.Uncertain;
import dev.horde.simulation.input.Code;
import dev.horde.simulation.input.Mapping;
import dev.horde.simulation.input.Node;
import dev.horde.simulation.input.Refusal;
import dev.horde.simulation.input.Span;
import dev.horde.simulation.language.Scope;
import dev.horde.simulation.language.Symbol;
import dev.horde.simulation.language.Values;
import dev.horde.simulation.space.Region;
import dev.horde.simulation.space.Space;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * What stands under {@code agents}.
 *
 * @param traits parameters that each agent draws for itself
 * @param barred the regions that each group cannot enter
 */
record AgentSettings(
        Space space,
        double step,
        boolean lattice,
        Optional<Expr> radius,
        Span radiusSpan,
        Map<Integer, Movement<Expr>> moves,
        List<Uncertain> traits,
        Map<Integer, List<Region>> barred,
        List<Stage> schedule) {

    static final int MOST_AGENTS = 10_000_000;

    private static final int MOST_STEPS = 1_000_000_000;

    static AgentSettings read(Experiment experiment) {
        Space space = experiment.requireSpace();
        Mapping agents = experiment
                .settings()
                .section("agents")
                .only("agents", List.of("step", "radius", "move", "traits", "barred", "lattice", "schedule"));
        Scope names = experiment.names();
        if (!agents.has("step")) {
            throw new Refusal(
                    Code.MISSING_KEY,
                    agents.span(),
                    "agents need a 'step'",
                    "add it, as in 'agents: {step: 0.01, radius: 2}'");
        }
        Node given = agents.require("step", "");
        double step = Values.positive(given, "the step");
        Refusal.ifAbove(
                Math.ceil(experiment.times().span() / step), MOST_STEPS, "steps", given.span(), "take longer steps");
        boolean lattice = agents.find("lattice")
                .map(node -> node.scalar("true or false").truth())
                .orElse(false);
        if (lattice && (space.width() != Math.rint(space.width()) || space.height() != Math.rint(space.height()))) {
            throw new Refusal(
                    Code.BAD_VALUE, space.span(), "a lattice needs sides that are whole numbers", "round them");
        }
        Map<Integer, Movement<Expr>> moves = new TreeMap<>();
        for (Mapping.Entry entry : agents.section("move").entries()) {
            Mapping move = entry.value().mapping("a move such as {speed: 1}");
            names.select(entry.key(), entry.key(), Symbol.Role.COMPARTMENT)
                    .forEach((group, element) -> moves.put(group, Movement.read(move, names, element.bound())));
        }
        Map<Integer, List<Region>> barred = new TreeMap<>();
        for (Mapping.Entry entry : agents.section("barred").entries()) {
            names.compartments(entry.key())
                    .forEach(group -> barred.put(
                            group,
                            entry.value().items().stream().map(space::region).toList()));
        }
        Optional<Expr> radius = agents.find("radius")
                .map(node -> names.resolve(node, Map.of(), "parameters", Kind.PARAMETER))
                .or(() -> lattice ? Optional.of(Expr.ZERO) : Optional.empty());
        return new AgentSettings(
                space,
                step,
                lattice,
                radius,
                agents.find("radius").orElse(agents).span(),
                moves,
                traits(agents, experiment),
                barred,
                StageReader.read(agents, experiment, List.copyOf(moves.keySet())));
    }

    private static List<Uncertain> traits(Mapping agents, Experiment experiment) {
        List<Uncertain> traits = agents.section("traits").entries().stream()
                .flatMap(entry -> Uncertain.read(entry, experiment.names()).stream())
                .toList();
        BitSet taken = experiment.unsteadyParameters();
        experiment.varied().forEach(taken::set);
        for (Uncertain trait : traits) {
            if (taken.get(trait.parameter())) {
                throw new Refusal(
                        Code.NAME_CLASH,
                        trait.span(),
                        "'" + trait.name() + "' is drawn for each agent, but also gets values elsewhere",
                        "to vary the distribution, write it with another parameter and vary that");
            }
            if (!trait.arguments().stream().allMatch(argument -> argument.usesOnly(Kind.PARAMETER))) {
                throw new Refusal(
                        Code.MISPLACED,
                        trait.span(),
                        "a distribution's arguments can use only parameters",
                        "use a parameter");
            }
            taken.set(trait.parameter());
        }
        return traits;
    }

    /** The distance after which a periodic space repeats. On a lattice both ends are points. */
    double period(double side) {
        return lattice ? side + 1 : side;
    }
}
