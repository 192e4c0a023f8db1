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
import dev.horde.simulation.math.KahanSum;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.Model;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.util.Precision;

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
                    "R0 needs both infected compartments and flows that infect", "list at least one of each");
        }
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
        Function<Flow, String> family = flow -> flow.name().replaceFirst("\\[.*", "");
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

    /**
     * Computes R0 at the disease-free equilibrium. That is the one with the start's conserved totals, if R0 does not
     * depend on which such equilibrium is chosen, as when the recovered become susceptible again. Otherwise it is the
     * one that the start leads to when the infected are removed.
     */
    Result reproductionNumber(VectorField field, double[] parameters) {
        RealVector diseaseFree = field.start.copy();
        infected.stream().forEach(i -> diseaseFree.setEntry(i, 0));
        Optional<RealVector> equilibrium = new NewtonSolver(field, diseaseFree)
                .solvePseudoTransient(diseaseFree, infected)
                .filter(state -> state.getNorm() > 0 || diseaseFree.getNorm() == 0);
        Result withoutInfected = at(
                equilibrium.orElse(diseaseFree),
                equilibrium.isPresent() ? StateKind.EQUILIBRIUM : StateKind.START,
                field,
                parameters);
        if (equilibrium.isEmpty()
                || field.conserved.stream()
                        .allMatch(total -> total.dotProduct(field.start.subtract(diseaseFree)) == 0)) {
            return withoutInfected;
        }
        NewtonSolver fullTotalsSolver = new NewtonSolver(field, field.start);
        List<Result> choices = Stream.of(equilibrium.get(), equilibrium.get().mapAdd(field.scale / field.size))
                .flatMap(from -> fullTotalsSolver.solve(from, infected).stream())
                .map(state -> at(state, StateKind.EQUILIBRIUM, field, parameters))
                .toList();
        return choices.size() == 2 && Precision.equalsWithRelativeTolerance(choices.get(0).r0, choices.get(1).r0, 1e-8)
                ? choices.get(0)
                : withoutInfected;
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
                                        + "so R0 is computed at the starting state with the infected removed."
                                : "");
    }
}
