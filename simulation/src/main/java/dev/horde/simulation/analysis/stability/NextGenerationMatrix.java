package dev.horde.simulation.analysis.stability;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.language.IndexedName;
import dev.horde.simulation.math.KahanSum;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.Model;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;

/**
 * Computes the basic reproduction number R0 as the spectral radius of the next-generation matrix (van den Driessche and
 * Watmough 2002).
 */
final class NextGenerationMatrix {
    /**
     * The value of R0, with a warning where one is needed.
     *
     * @param r0 R0, or NaN if it is undefined
     * @param caveat the warning; empty if R0 does decide whether an outbreak grows
     */
    record Result(double r0, String caveat) {}

    /** The kind of disease-free state at which R0 is computed. The start is used if no equilibrium is found. */
    private enum StateKind {
        EQUILIBRIUM,
        START
    }

    private final Model model;
    private final BitSet infected = new BitSet();
    private final int[] positions;
    private final JacobianEvaluator infections;
    private final PreOutbreakState preOutbreak;

    /** {@code settings} are the entries under the key {@code stability}. */
    NextGenerationMatrix(MappingNode settings, Experiment experiment) {
        model = experiment.model();
        experiment.scope().compartments(settings.require("infected", "[E, I]")).forEach(infected::set);
        positions = infected.stream().toArray();
        List<Flow> flows = settings.find("infections")
                .map(names -> names.items().stream()
                        .flatMap(item -> flows(item.scalar("a flow's name")))
                        .distinct())
                .orElseGet(() -> model.flows().stream().filter(this::infects))
                .toList();
        if (flows.isEmpty() || infected.isEmpty()) {
            throw settings.invalid(
                    "R0 needs both infected compartments and flows that infect",
                    model.equations().isEmpty()
                            ? "list at least one of each"
                            : "list at least one of each; an infection under 'equations' must become a flow, such as S -> I");
        }
        preOutbreak =
                new PreOutbreakState(model, infected, flows, experiment.times().start());
        infections = new JacobianEvaluator(
                infected.stream()
                        .mapToObj(i -> Expr.sum(flows.stream()
                                .map(flow -> flow.rate()
                                        .times(Math.max(0, flow.netChanges().getOrDefault(i, 0.0))))
                                .toList()))
                        .toList(),
                model.compartments().size(),
                experiment.times().start());
    }

    /** Whether a flow increases the total of the infected compartments, at a rate that depends on them. */
    private boolean infects(Flow flow) {
        return KahanSum.of(infected.stream().mapToDouble(i -> flow.netChanges().getOrDefault(i, 0.0))) > 0
                && ExprTraversal.variables(VariableKind.STATE, List.of(flow.rate()))
                        .intersects(infected);
    }

    private Stream<Flow> flows(ScalarNode name) {
        Function<Flow, String> family = flow -> IndexedName.familyOf(flow.name());
        List<Flow> named = model.flows().stream()
                .filter(flow ->
                        flow.name().equals(name.text()) || family.apply(flow).equals(name.text()))
                .toList();
        if (named.isEmpty()) {
            throw new InvalidInputException(
                    ErrorCode.UNKNOWN_NAME,
                    name.span(),
                    name.describe() + " is not a flow of the model",
                    NameSuggestions.suggest(
                            name.text(),
                            model.flows().stream().map(family).distinct().toList()));
        }
        if (named.stream()
                .noneMatch(flow ->
                        infected.stream().anyMatch(i -> flow.netChanges().getOrDefault(i, 0.0) > 0))) {
            throw name.invalid(
                    name.describe() + " adds to no infected compartment",
                    "list the compartment that it fills under 'infected'");
        }
        return named.stream();
    }

    BitSet infected() {
        return infected;
    }

    /** Computes R0 at the disease-free equilibrium that the {@link PreOutbreakState} leads to. */
    Result reproductionNumber(VectorField field, double[] parameters) {
        PreOutbreakState.Result before = preOutbreak.of(field, parameters);
        RealVector diseaseFree = before.state();
        Result result = new NewtonSolver(field, diseaseFree)
                .solvePseudoTransient(diseaseFree, infected)
                .filter(state -> state.getNorm() > 0 || diseaseFree.getNorm() == 0)
                .map(equilibrium -> at(equilibrium, StateKind.EQUILIBRIUM, field, parameters))
                .orElseGet(() -> at(diseaseFree, StateKind.START, field, parameters));
        return Double.isNaN(result.r0) ? result : new Result(result.r0, (caveats(before) + result.caveat).strip());
    }

    private String caveats(PreOutbreakState.Result before) {
        String unplaced = "Horde cannot tell which susceptibles the first cases in " + names(before.unplaced())
                + " came from, so R0 is computed for a population without them. "
                + "Write the infection as a flow such as S -> I, or start with nobody infected. ";
        String guessed = "The first cases could have come from several compartments. R0 counts them in "
                + names(before.guessed())
                + ", where the risk is highest. If that is wrong, start with nobody infected. ";
        return (before.unplaced().isEmpty() ? "" : unplaced) + (before.guessed().isEmpty() ? "" : guessed);
    }

    private String names(BitSet compartments) {
        return compartments.stream()
                .mapToObj(i -> model.compartments().get(i).name())
                .collect(Collectors.joining(", "));
    }

    private Result at(RealVector state, StateKind kind, VectorField field, double[] parameters) {
        RealMatrix jacobian = field.at(state).jacobian();
        RealMatrix transmissions = infections
                .at(state, parameters)
                .jacobian()
                .getSubMatrix(IntStream.range(0, positions.length).toArray(), positions);
        RealMatrix transitions = transmissions.subtract(jacobian.getSubMatrix(positions, positions));
        if (!Double.isFinite(transitions.getFrobeniusNorm())) {
            return new Result(
                    Double.NaN, "There is no R0, since the rates are not differentiable where nobody is infected.");
        }
        if (LinearAlgebra.eigenvalues(transitions).stream()
                .flatMap(List::stream)
                .anyMatch(value -> value.getReal() <= 1e-13 * transitions.getFrobeniusNorm())) {
            return new Result(
                    Double.NaN,
                    "There is no R0, since some of the infected never leave those compartments, "
                            + "or multiply by flows that are not listed.");
        }
        double r0 = LinearAlgebra.eigenvalues(transmissions.multiply(
                        new LUDecomposition(transitions, 0).getSolver().getInverse()))
                .stream()
                .flatMap(List::stream)
                .mapToDouble(Complex::abs)
                .max()
                .orElse(Double.NaN);
        String feeding = IntStream.range(0, field.size)
                .filter(other ->
                        !infected.get(other) && infected.stream().anyMatch(i -> jacobian.getEntry(i, other) > 0))
                .mapToObj(other -> model.compartments().get(other).name())
                .collect(Collectors.joining(", "));
        return new Result(
                r0,
                !feeding.isEmpty()
                        ? "The infected are also fed from " + feeding
                                + " when nobody is infected, so an R0 below 1 does not keep them out."
                        : kind == StateKind.START
                                ? "No populated equilibrium without infection was found, "
                                        + "so R0 is computed at the starting state, with the infected counted as susceptible."
                                : "");
    }
}
