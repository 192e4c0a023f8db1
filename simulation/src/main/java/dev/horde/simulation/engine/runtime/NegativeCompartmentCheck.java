package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.engine.MemberWarning;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.FamilyModel;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.FlowTerm;
import dev.horde.simulation.model.Model;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Warns when a compartment that flows change, and that started at 0 or above, is further below zero than the solver's
 * error explains. It is for the engines that solve differential equations, which do so as they are written.
 */
public final class NegativeCompartmentCheck {
    private static final double MIN_RELATIVE_TOLERANCE = 1e-6;

    /** Round-off that spreads from the largest compartment, as a fraction of it. */
    private static final double ROUND_OFF = 1e-14;

    /**
     * Between checks a compartment may have been as full as the largest, and carry an error of that scale. This excuses
     * at most a share of its starting value, and at most a share of one individual.
     */
    private static final double MAX_SHARE_OF_START = 0.01;

    private static final double MAX_SHARE_OF_UNIT = 0.5;

    private final MemberDriver driver;
    private final StateLayout stateLayout;
    private final Model model;
    /** The first element of each compartment, which differs from its index where families are arrays. */
    private final int[] firstElements;

    private final int time;
    private final int[] watched;
    private final int[] state;
    private final double rtol;
    private final double atol;
    private final double relative;

    /** For each lane and compartment, the value below which there is something new to report. */
    private final double[][] floors;

    public NegativeCompartmentCheck(MemberDriver driver, StateLayout stateLayout, double rtol, double atol) {
        this.driver = driver;
        this.rtol = rtol;
        this.atol = atol;
        relative = Math.max(MIN_RELATIVE_TOLERANCE, 100 * rtol);
        this.stateLayout = stateLayout;
        model = stateLayout.model();
        time = stateLayout.layout().offsetOf(stateLayout.time());
        int declared = stateLayout.experiment().model().compartments().size();
        state = stateLayout.layout().offsetOf(stateLayout.state().subList(0, declared));
        firstElements = model.firstElements();
        watched = model.flows().stream()
                .flatMap(flow -> flow.netTerms().stream())
                .mapToInt(FlowTerm::compartment)
                .filter(i -> i < declared)
                .distinct()
                .sorted()
                .flatMap(this::elementsOf)
                .toArray();
        floors = new double[stateLayout.layout().lanes()][state.length];
    }

    /** The elements of a compartment, by which the other methods refer to it. */
    public IntStream elementsOf(int compartment) {
        return IntStream.range(firstElements[compartment], firstElements[compartment + 1]);
    }

    /**
     * Returns the compartments that a flow may take from when they are empty. These need a check after every step. Any
     * other goes below zero only through a negative rate or an event.
     */
    public static List<Integer> overdrawable(Model model) {
        FamilyModel families = new FamilyModel(model);
        return model.flows().stream()
                .flatMap(flow -> overdrawnBy(flow, families))
                .distinct()
                .sorted()
                .toList();
    }

    private static Stream<Integer> overdrawnBy(Flow flow, FamilyModel families) {
        Set<Expr> factors = ExprTraversal.factors(families.reduce(flow.rate()));
        return flow.netTerms().stream()
                .filter(term -> term.count() < 0)
                .map(FlowTerm::compartment)
                .filter(i ->
                        factors.stream().noneMatch(factor -> factor.is(VariableKind.STATE) && factor.index() == i));
    }

    /** Begins a member, from its starting values. */
    public void start(int lane) {
        double[] v = driver.registers().reals;
        double largest = 0;
        for (int i : watched) {
            largest = Math.max(largest, v[state[i] + lane]);
        }
        double unit = largest > 0 ? Math.min(1, largest) : 1;
        for (int i : watched) {
            double start = v[state[i] + lane];
            double inherited = Math.min(
                    Math.min(rtol * largest, MAX_SHARE_OF_UNIT * unit), start > 0 ? MAX_SHARE_OF_START * start : unit);
            floors[lane][i] = start < 0
                    ? Double.NEGATIVE_INFINITY
                    : -(relative * Math.max(start, unit) + inherited + ROUND_OFF * largest + 1000 * atol);
        }
    }

    /** The value of a compartment below which {@link #check} has something new to report. */
    public double floor(int lane, int compartment) {
        return floors[lane][compartment];
    }

    /** Checks the compartments' values in the lane's registers. */
    public void check(int lane) {
        double[] v = driver.registers().reals;
        for (int i : watched) {
            double value = v[state[i] + lane];
            // A compartment's scale is the largest value that it has been seen to have.
            floors[lane][i] = Math.min(floors[lane][i], -relative * Math.max(0, value));
            if (value < floors[lane][i]) {
                check(lane, compartment -> v[state[compartment] + lane], "");
                return;
            }
        }
    }

    /** Checks the lowest value that each compartment has anywhere in space. */
    public void checkDensities(int lane, IntToDoubleFunction lowest) {
        check(lane, lowest, " in one place");
    }

    private void check(int lane, IntToDoubleFunction values, String where) {
        int worst = -1;
        double lowest = 0;
        for (int i : watched) {
            double value = values.applyAsDouble(i);
            if (value < floors[lane][i] && value < lowest) {
                worst = i;
                lowest = value;
            }
        }
        if (worst >= 0) {
            // One compartment below zero takes others with it, so only the first is followed from here on.
            Arrays.fill(floors[lane], Double.NEGATIVE_INFINITY);
            floors[lane][worst] = lowest;
            warn(lane, worst, lowest, where);
        }
    }

    private void warn(int lane, int compartment, double value, String where) {
        double now = driver.registers().reals[time + lane];
        driver.warn(lane, MemberWarning.Kind.BELOW_ZERO, () -> {
            String name = stateLayout.nameOfElement(compartment);
            FamilyModel families = new FamilyModel(model);
            return name + " goes below zero: it is " + NumberText.rounded(value, 4) + where + " at t = "
                    + NumberText.rounded(now, 4)
                    + ". The equations are solved as written. "
                    + model.flows().stream()
                            .filter(flow -> overdrawnBy(flow, families)
                                    .anyMatch(
                                            i -> firstElements[i] <= compartment && compartment < firstElements[i + 1]))
                            .findFirst()
                            .map(flow -> "Make the flow '" + flow.name() + "' slow down as " + name
                                    + " empties, as in min(rate, 10 * " + name + ").")
                            .orElse(
                                    "Look for a negative rate, an event that takes too much, or a fixed step that is too long.");
        });
    }
}
