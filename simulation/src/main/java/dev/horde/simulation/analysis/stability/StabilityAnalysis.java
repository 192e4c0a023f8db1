package dev.horde.simulation.analysis.stability;

import dev.horde.simulation.analysis.AnalysisResult;
import dev.horde.simulation.analysis.AnalysisTable;
import dev.horde.simulation.analysis.Figure;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.engine.runtime.Unsupported;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprPrinter;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepKeys;
import dev.horde.simulation.sweep.SweepReader;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.analysis.solvers.BisectionSolver;
import org.apache.commons.math3.complex.Complex;

/**
 * A stability analysis: the equilibria, eigenvalues and R0 of each scenario of a sweep. It treats the model as
 * differential equations, whatever the engine.
 */
public final class StabilityAnalysis {
    /** The names of the CSV files that the analysis produces. */
    public static final List<String> FILES = List.of("equilibria.csv", "eigenvalues.csv", "r0.csv", "thresholds.csv");

    private static final int MAX_COMPARTMENTS = 200;
    private static final int MAX_SCENARIOS = 5000;
    private static final int MAX_TOTALS_SHOWN = 8;

    private final Sweep sweep;
    private final Model model;
    private final JacobianEvaluator derivatives;
    private final Optional<NextGenerationMatrix> nextGeneration;
    private final List<String> summary = new ArrayList<>();
    private final Set<String> warnings = new LinkedHashSet<>();
    private final List<AnalysisTable> tables = new ArrayList<>();
    private final List<Figure> figures = new ArrayList<>();

    /** Throws an {@link InvalidInputException} for a sweep that cannot be analysed. */
    public StabilityAnalysis(Sweep written) {
        InvalidInputException.throwIfAbove(
                written.experiment().model().compartmentCount(),
                MAX_COMPARTMENTS,
                "compartments to analyse",
                written.experiment().get(SweepKeys.STABILITY).section().span(),
                "use fewer groups");
        sweep = SweepReader.expanded(written);
        Experiment experiment = sweep.experiment();
        model = experiment.model();
        MappingNode settings = experiment
                .get(SweepKeys.STABILITY)
                .section()
                .requireKnownKeys("stability", List.of("infected", "infections"));

        Unsupported.durations(model, "analyze");
        if (model.derivatives().stream().anyMatch(rate -> rate.uses(VariableKind.PAST))) {
            Unsupported.delays(experiment, "analyze");
        }
        model.inputs().stream()
                .filter(input -> ExprTraversal.variables(VariableKind.INPUT, model.derivatives()).stream()
                        .anyMatch(input::has))
                .findFirst()
                .ifPresent(input -> {
                    throw new InvalidInputException(
                            ErrorCode.ENGINE,
                            input.span(),
                            "analyze cannot find the equilibria of a model that is driven by the input '"
                                    + input.family().name() + "'",
                            "put a parameter in its place, and sweep that over the input's range");
                });
        InvalidInputException.throwIfAbove(
                sweep.size(), MAX_SCENARIOS, "scenarios to analyse", settings.span(), "use fewer values");
        derivatives = new JacobianEvaluator(
                model.derivatives(),
                model.compartments().size(),
                experiment.times().start());
        nextGeneration = settings.entries().isEmpty()
                ? Optional.empty()
                : Optional.of(new NextGenerationMatrix(settings, experiment));
        if (!model.events().isEmpty() || model.derivatives().stream().anyMatch(rate -> rate.uses(VariableKind.TIME))) {
            warnings.add("The model changes with time or by events. It is analysed at the start time.");
        }
        if (model.noiseSpan().isPresent()) {
            warnings.add("The model is analysed without its noise.");
        }
        if (!experiment.uncertain().isEmpty()) {
            warnings.add("The uncertain parameters are not drawn, and keep their declared values.");
        }
    }

    public static void check(Sweep sweep) {
        var unused = new StabilityAnalysis(sweep);
    }

    /** Runs the analysis. Call this only once. An interrupt cancels it. */
    public AnalysisResult analyse() {
        Thread caller = Thread.currentThread();
        BitSet infected = nextGeneration.map(NextGenerationMatrix::infected).orElseGet(BitSet::new);
        List<List<Equilibrium>> equilibria = IntStream.range(0, sweep.size())
                .parallel()
                .mapToObj(scenario -> {
                    if (caller.isInterrupted()) {
                        throw new CancellationException();
                    }
                    return EquilibriumFinder.find(vectorField(sweep.parameters(scenario)), infected);
                })
                .toList();
        describeTotals();
        tabulate(equilibria);
        Optional<BifurcationSlices> slices = BifurcationSlices.of(sweep);
        nextGeneration.ifPresent(method -> tabulateR0(method, slices));
        slices.ifPresent(bifurcationSlices ->
                figures.addAll(StabilityFigures.bifurcations(sweep, bifurcationSlices, equilibria, infected)));
        if (!equilibria.get(0).isEmpty()) {
            figures.add(StabilityFigures.spectrum(equilibria.get(0)));
        }
        return new AnalysisResult(summary, List.copyOf(warnings), tables, figures);
    }

    private VectorField vectorField(double[] parameters) {
        return new VectorField(model, derivatives, parameters);
    }

    private void describeTotals() {
        VectorField first = vectorField(sweep.parameters(0));
        ExprPrinter printer = new ExprPrinter(node -> Optional.of(node)
                .filter(n -> n.is(VariableKind.STATE))
                .map(n -> model.compartments().get(n.index()).name()));
        first.totals().stream()
                .limit(MAX_TOTALS_SHOWN)
                .forEach(weights -> summary.add("Conserved" + (sweep.size() > 1 ? " in scenario 0: " : ": ")
                        + printer.print(Expr.sum(IntStream.range(0, first.size)
                                .mapToObj(i -> Expr.of(weights.getEntry(i)).times(Expr.variable(VariableKind.STATE, i)))
                                .toList()))
                        + " = " + NumberText.rounded(weights.dotProduct(first.start), 7) + "."));
    }

    private void tabulate(List<List<Equilibrium>> equilibria) {
        List<String> own = List.of("equilibrium", "verdict", "family", "growth");
        AnalysisTable states = AnalysisTable.of(
                FILES.get(0),
                "Equilibria",
                Stream.concat(
                                own.stream(),
                                model.compartments().stream()
                                        .map(c -> own.contains(c.name()) ? "state_" + c.name() : c.name()))
                        .toArray(String[]::new));
        AnalysisTable spectra = AnalysisTable.of(
                FILES.get(1), sweep.size() == 1 ? "Eigenvalues" : "", "equilibrium", "real", "imaginary", "cause");
        for (int scenario = 0; scenario < sweep.size(); scenario++) {
            OptionalInt key = OptionalInt.of(scenario);
            if (equilibria.get(scenario).isEmpty()) {
                states.add(
                        key,
                        Stream.concat(Stream.of("", "none found"), Stream.generate(() -> ""))
                                .limit(states.header().size())
                                .toArray());
                warnings.add("Where no equilibrium was found, the model may have none: it may grow or cycle for ever.");
            }
            for (int i = 0; i < equilibria.get(scenario).size(); i++) {
                Equilibrium e = equilibria.get(scenario).get(i);
                states.add(
                        key,
                        Stream.concat(
                                        Stream.of(
                                                i,
                                                e.verdict().label(),
                                                e.familyDimension(),
                                                e.eigenvalues().isEmpty()
                                                        ? Double.NaN
                                                        : e.eigenvalues().get(0).getReal()),
                                        DoubleStream.of(e.state().toArray()).boxed())
                                .toArray());
                int familyZerosLeft = e.familyDimension();
                for (Complex value : e.eigenvalues()) {
                    spectra.add(
                            key,
                            i,
                            value.getReal(),
                            value.getImaginary(),
                            value.abs() == 0 && familyZerosLeft-- > 0 ? "family" : "");
                }
                for (int total = e.eigenvalues().size();
                        total < model.compartments().size() && total > 0;
                        total++) {
                    spectra.add(key, i, 0, 0, "conserved total");
                }
                if (e.verdict() == Equilibrium.Verdict.UNDECIDED) {
                    warnings.add("Where the verdict is undecided, the eigenvalues cannot tell whether it is stable: "
                            + "one has a real part of 0, or the rates are not differentiable there.");
                }
            }
        }
        if (equilibria.stream().flatMap(List::stream).anyMatch(e -> e.familyDimension() > 0)) {
            summary.add("Where 'family' is above 0, the equilibrium is only an example from a line or plane "
                    + "of them, and not where a run ends. After a small disturbance, "
                    + "the state returns to a neutral family, but not to the same point.");
        }
        tables.addAll(List.of(states, spectra));
    }

    private void tabulateR0(NextGenerationMatrix method, Optional<BifurcationSlices> slices) {
        AnalysisTable numbers = AnalysisTable.of(FILES.get(2), "R0", "R0");
        double[] r0 = new double[sweep.size()];
        for (int scenario = 0; scenario < r0.length; scenario++) {
            NextGenerationMatrix.Result result =
                    method.reproductionNumber(vectorField(sweep.parameters(scenario)), sweep.parameters(scenario));
            r0[scenario] = result.r0();
            numbers.add(OptionalInt.of(scenario), result.r0());
            Optional.of(result.caveat()).filter(caveat -> !caveat.isEmpty()).ifPresent(warnings::add);
        }
        tables.add(0, numbers);
        slices.ifPresent(bifurcationSlices -> {
            AnalysisTable thresholds =
                    AnalysisTable.of(FILES.get(3), "Where R0 crosses 1", "line", "parameter", "value", "direction");
            DoubleStream.Builder crossings = DoubleStream.builder();
            bifurcationSlices.scenarios().forEach((label, slice) -> {
                double[] positions = bifurcationSlices.positions(sweep, slice);
                for (int i = 1; i < slice.size(); i++) {
                    double before = r0[slice.get(i - 1)];
                    double after = r0[slice.get(i)];
                    if (Double.isFinite(before + after) && (before < 1) != (after < 1)) {
                        double value = positions[i - 1]
                                + (positions[i] - positions[i - 1])
                                        * crossing(
                                                method,
                                                sweep.parameters(slice.get(i - 1)),
                                                sweep.parameters(slice.get(i)),
                                                before < 1);
                        thresholds.add(
                                OptionalInt.empty(),
                                label,
                                bifurcationSlices.axis(),
                                NumberText.round(value, 10),
                                before < 1 ? "rising" : "falling");
                        crossings.add(value);
                    }
                }
            });
            if (thresholds.rows().isEmpty()) {
                summary.add("R0 does not cross 1 between the swept values of " + bifurcationSlices.axis() + ".");
            }
            tables.add(0, thresholds);
            figures.add(StabilityFigures.reproductionNumber(
                    sweep,
                    bifurcationSlices,
                    scenario -> r0[scenario],
                    crossings.build().toArray()));
        });
    }

    /**
     * Returns the fraction of the way between two scenarios at which R0 crosses 1. It uses bisection, which also works
     * if R0 is discontinuous.
     */
    private double crossing(NextGenerationMatrix method, double[] from, double[] to, boolean rising) {
        return new BisectionSolver(1e-12)
                .solve(
                        200,
                        fraction -> {
                            double[] parameters = IntStream.range(0, from.length)
                                    .mapToDouble(
                                            i -> from[i] == to[i] ? from[i] : from[i] + fraction * (to[i] - from[i]))
                                    .toArray();
                            return (method.reproductionNumber(vectorField(parameters), parameters)
                                                            .r0()
                                                    < 1)
                                            == rising
                                    ? -1
                                    : 1;
                        },
                        0,
                        1);
    }
}
