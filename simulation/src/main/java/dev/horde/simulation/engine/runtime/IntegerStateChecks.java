package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.FlowTerm;
import dev.horde.simulation.model.Model;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.Stream;

/** Checks that a model suits an engine whose state is whole numbers of individuals. */
public final class IntegerStateChecks {
    /** Above this value, a double cannot represent every whole number. */
    public static final double MAX_COUNT = 0x1p53;

    private IntegerStateChecks() {}

    /** Whether the value is a count, except for round-off. */
    public static boolean isWhole(double value) {
        double nearest = Math.rint(value);
        return nearest >= 0 && nearest <= MAX_COUNT && Math.abs(value - nearest) <= 1e-9 + 1e-13 * nearest;
    }

    /** Rejects a model that has differential equations, or flows that move fractional amounts. */
    public static void requireIntegerFlows(Model model, String label) {
        requireIntegerFlows(model, label, compartment -> true);
    }

    /** The same for an engine in which only some compartments are counts. The others may have equations and noise. */
    public static void requireIntegerFlows(Model model, String label, IntPredicate isCount) {
        DiagnosticCollector diagnostics = new DiagnosticCollector();
        for (Model.Equation equation : model.equations()) {
            if (!equation.rate().is(0) && isCount.test(equation.compartment())) {
                diagnostics.add(
                        ErrorCode.ENGINE,
                        equation.span(),
                        label
                                + " cannot run an equation for a count, since it does not describe individual transitions",
                        "write its terms as flows, such as 'X -> @ k * X', or use the ode engine");
            }
        }
        for (Model.Equation diffusion : model.diffusions()) {
            if (!diffusion.rate().is(0) && isCount.test(diffusion.compartment())) {
                diagnostics.add(
                        ErrorCode.ENGINE,
                        diffusion.span(),
                        label + " cannot add noise to a count",
                        "put the noise on a flow, or use the sde engine");
            }
        }
        for (Flow flow : model.flows()) {
            if (Stream.concat(flow.reactantTerms().stream(), flow.productTerms().stream())
                    .map(FlowTerm::count)
                    .anyMatch(amount -> amount != Math.rint(amount))) {
                diagnostics.add(
                        ErrorCode.ENGINE,
                        flow.span(),
                        label + " needs flows to take and give whole numbers",
                        "split it into flows with whole amounts, or use the ode engine");
            }
        }
        diagnostics.throwIfAny();
    }

    /**
     * Rejects initial values that are not finite. If {@code countingEngine} names an engine, it also rejects those that
     * are not whole numbers.
     */
    public static void checkInitialValues(Model model, double[] initialValues, Optional<String> countingEngine) {
        checkInitialValues(model, initialValues, countingEngine, compartment -> true);
    }

    /** The same for an engine in which only some compartments are counts. */
    public static void checkInitialValues(
            Model model, double[] initialValues, Optional<String> engine, IntPredicate isCount) {
        DiagnosticCollector diagnostics = new DiagnosticCollector();
        int first = 0;
        for (int i = 0; i < model.compartments().size(); i++) {
            Model.Compartment compartment = model.compartments().get(i);
            Optional<String> countingEngine = isCount.test(i) ? engine : Optional.empty();
            int length = compartment.domain().length();
            int position = 0;
            while (position < length - 1
                    && (countingEngine.isPresent()
                            ? isWhole(initialValues[first + position])
                            : Double.isFinite(initialValues[first + position]))) {
                position++;
            }
            double start = initialValues[first + position];
            first += length;
            if (!Double.isFinite(start)) {
                diagnostics.add(
                        ErrorCode.BAD_VALUE,
                        compartment.span(),
                        compartment.family().storedName(position) + " starts at "
                                + (Double.isNaN(start) ? "an undefined value" : "infinity"),
                        "give it a finite start in every scenario");
            } else if (countingEngine.isPresent() && !isWhole(start)) {
                diagnostics.add(
                        ErrorCode.ENGINE,
                        compartment.span(),
                        compartment.family().storedName(position) + " starts at " + NumberText.exact(start) + ", but "
                                + countingEngine.get() + " needs a whole number from 0 to 2^53",
                        "give a count, put round(...) around the start, or use the ode engine");
            }
        }
        diagnostics.throwIfAny();
    }
}
