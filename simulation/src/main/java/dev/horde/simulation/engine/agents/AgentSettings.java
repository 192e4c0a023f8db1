package dev.horde.simulation.engine.agents;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.UncertainParameter;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.language.NumberReader;
import dev.horde.simulation.language.Scope;
import dev.horde.simulation.language.Symbol;
import dev.horde.simulation.model.space.Region;
import dev.horde.simulation.model.space.SpatialDomain;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * The settings in a sweep's {@code agents} section.
 *
 * @param square whether neighbours are those in the same square, and not those within a radius
 * @param neighbourhoodLength the radius, or the side of a square
 * @param traits parameters that each agent draws for itself
 * @param barred the regions that each group cannot enter
 */
record AgentSettings(
        SpatialDomain space,
        double step,
        boolean lattice,
        boolean square,
        Optional<Expr> neighbourhoodLength,
        Span neighbourhoodSpan,
        Map<Integer, MovementRule<Expr>> moves,
        List<UncertainParameter> traits,
        Map<Integer, List<Region>> barred,
        List<ScheduleStage> schedule) {

    static final int MAX_AGENTS = 10_000_000;

    private static final int MAX_STEPS = 1_000_000_000;

    static AgentSettings read(MappingNode agents, Experiment experiment) {
        SpatialDomain space = experiment.requireSpace();
        agents.requireKnownKeys(
                "agents", List.of("step", "radius", "square", "move", "traits", "barred", "lattice", "schedule"));
        Scope names = experiment.scope();
        if (!agents.has("step")) {
            throw new InvalidInputException(
                    ErrorCode.MISSING_KEY,
                    agents.span(),
                    "agents need a 'step'",
                    "add it, as in 'agents: {step: 0.01, radius: 2}'");
        }
        Node given = agents.require("step", "");
        double step = NumberReader.positive(given, "the step");
        InvalidInputException.throwIfAbove(
                Math.ceil(experiment.times().span() / step), MAX_STEPS, "steps", given.span(), "take longer steps");
        boolean lattice = agents.find("lattice")
                .map(node -> node.scalar("true or false").asBoolean())
                .orElse(false);
        if (lattice && (space.width() != Math.rint(space.width()) || space.height() != Math.rint(space.height()))) {
            throw new InvalidInputException(
                    ErrorCode.BAD_VALUE, space.span(), "a lattice needs sides that are whole numbers", "round them");
        }
        Map<Integer, MovementRule<Expr>> moves = new TreeMap<>();
        for (MappingNode.Entry entry : agents.section("move").entries()) {
            MappingNode move = entry.value().mapping("a move such as {speed: 1}");
            names.select(entry.key(), entry.key(), Symbol.Role.COMPARTMENT)
                    .forEach((group, element) -> moves.put(group, MovementRule.read(move, names, element.bindings())));
        }
        Map<Integer, List<Region>> barred = new TreeMap<>();
        for (MappingNode.Entry entry : agents.section("barred").entries()) {
            names.compartments(entry.key())
                    .forEach(group -> barred.put(
                            group,
                            entry.value().items().stream().map(space::region).toList()));
        }
        if (agents.has("radius") && agents.has("square")) {
            throw agents.require("square", "")
                    .invalid(
                            "'radius' and 'square' both say which agents are neighbours",
                            "keep 'radius' for those within a distance, or 'square' for those in the same square");
        }
        Optional<Node> length = agents.find("square").or(() -> agents.find("radius"));
        Optional<Expr> neighbourhoodLength = length.map(
                        node -> names.resolve(node, Map.of(), "parameters", VariableKind.PARAMETER))
                .or(() -> lattice ? Optional.of(Expr.ZERO) : Optional.empty());
        return new AgentSettings(
                space,
                step,
                lattice,
                agents.has("square"),
                neighbourhoodLength,
                length.orElse(agents).span(),
                moves,
                traits(agents, experiment),
                barred,
                ScheduleReader.read(agents, experiment, List.copyOf(moves.keySet())));
    }

    private static List<UncertainParameter> traits(MappingNode agents, Experiment experiment) {
        List<UncertainParameter> traits = agents.section("traits").entries().stream()
                .flatMap(entry -> UncertainParameter.read(entry, experiment.scope()).stream())
                .toList();
        BitSet alreadyAssigned = experiment.variableParameters();
        experiment.varied().forEach(alreadyAssigned::set);
        for (UncertainParameter trait : traits) {
            if (alreadyAssigned.get(trait.parameter())) {
                throw new InvalidInputException(
                        ErrorCode.NAME_CLASH,
                        trait.span(),
                        "'" + trait.name() + "' is drawn for each agent, but also gets values elsewhere",
                        "to vary the distribution, write it with another parameter and vary that");
            }
            experiment.model().evaluatedAtStart().forEach((span, expressions) -> {
                if (ExprTraversal.variables(VariableKind.PARAMETER, expressions).get(trait.parameter())) {
                    throw new InvalidInputException(
                            ErrorCode.MISPLACED,
                            span,
                            "this is the same for all agents, and cannot use the trait '" + trait.name() + "'",
                            "use another parameter");
                }
            });
            if (!trait.arguments().stream().allMatch(argument -> argument.usesOnly(VariableKind.PARAMETER))) {
                throw new InvalidInputException(
                        ErrorCode.MISPLACED,
                        trait.span(),
                        "a distribution's arguments can use only parameters",
                        "use a parameter");
            }
            alreadyAssigned.set(trait.parameter());
        }
        return traits;
    }

    /**
     * Returns the distance after which a periodic space repeats. On a lattice, both ends of a side are lattice points.
     */
    double period(double side) {
        return lattice ? side + 1 : side;
    }
}
