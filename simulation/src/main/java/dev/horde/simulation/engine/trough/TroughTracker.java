package dev.horde.simulation.engine.trough;

import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.engine.MemberWarning;
import dev.horde.simulation.engine.runtime.MemberDriver;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.language.IndexedName;
import java.util.List;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Follows one {@link RegrowingGroup} of the member in one lane. It manages the group's {@link IntegratingFactor}, and
 * warns if the group grows back from far less than one individual (the "atto-fox" problem of Mollison 1991).
 */
public final class TroughTracker {
    /** A model that starts with more than this in all is taken to count individuals, and not fractions or densities. */
    private static final double MIN_COUNTED_POPULATION = 100;

    /** In any other model, one individual is taken to be this fraction of the whole. */
    private static final double FRACTION_PER_INDIVIDUAL = 1e-7;

    /** A group is in a trough below this many individuals. */
    private static final double TROUGH_BELOW = 0.01;

    /** A wave does not depend on the trough's depth if this many individuals came from outside during the trough. */
    private static final double MIN_IMPORTED = 0.1;

    /** Without scaling, accuracy is lost below this size. */
    public static final double MIN_ACCURATE_SIZE = 1e-298;

    private static final int MAX_NAMES = 4;

    private enum Phase {
        /** The group has not yet been above the level of a trough. */
        UNSEEDED,
        ESTABLISHED,
        IN_TROUGH,
        /** The warning has been given. */
        REGROWN
    }

    private final RegrowingGroup definition;
    private final GroupState group;
    private final MemberDriver driver;
    private final StateLayout stateLayout;
    private final int lane;
    private final int time;
    private final @Nullable IntegratingFactor factor;
    private final DoubleSupplier logScale;
    private Phase phase = Phase.UNSEEDED;
    private double population;
    private double individual;
    private double observedAt;
    private double imports;
    private double logLowest;
    private double lastSize;

    public TroughTracker(
            TroughScaling scaling,
            int index,
            GroupState group,
            MemberDriver driver,
            StateLayout stateLayout,
            int lane) {
        definition = scaling.groups().get(index);
        this.group = group;
        this.driver = driver;
        this.stateLayout = stateLayout;
        this.lane = lane;
        time = stateLayout.layout().offsetOf(stateLayout.time()) + lane;
        factor = scaling.factor(index)
                .map(f -> new IntegratingFactor(f, group, stateLayout, driver.registers().reals, lane))
                .orElse(null);
        logScale = scaling.enclosingFactor(index)
                .map(f -> new IntegratingFactor(f, group, stateLayout, driver.registers().reals, lane))
                .<DoubleSupplier>map(enclosing -> enclosing::logarithm)
                .orElse(() -> 0);
    }

    /** Begins a member, whose compartments add up to {@code total}. */
    public void start(double total) {
        population = total;
        individual = total > MIN_COUNTED_POPULATION ? 1 : FRACTION_PER_INDIVIDUAL * total;
        phase = Phase.UNSEEDED;
        if (factor != null) {
            factor.reset(Math.min(1, group.size() > 0 ? group.size() : total > 0 ? total : 1));
        }
        observe();
    }

    /** Takes note of the group's size after a step, and before any event at its end. */
    public void observe() {
        lastSize = group.size();
        double lowest = group.takeLowest();
        imports += group.takeImports(now() - observedAt);
        observedAt = now();
        if (phase == Phase.UNSEEDED && lastSize > TROUGH_BELOW * individual) {
            phase = Phase.ESTABLISHED;
        } else if (phase == Phase.ESTABLISHED && lastSize < TROUGH_BELOW * individual) {
            phase = Phase.IN_TROUGH;
            imports = 0;
            logLowest = 0;
        }
        if (phase != Phase.IN_TROUGH) {
            return;
        }
        double logarithm = logScale.getAsDouble();
        logLowest = Math.min(logLowest, logarithm == 0 ? StrictMath.log(lowest) : StrictMath.log(lastSize) + logarithm);
        if (lastSize > individual) {
            boolean imported = imports >= MIN_IMPORTED * individual;
            phase = imported ? Phase.ESTABLISHED : Phase.REGROWN;
            if (!imported) {
                warn();
            }
        }
    }

    /**
     * Takes note of what events have done since {@link #observe}, and adjusts the scaling. Returns whether that changed
     * the stored values or the equations.
     */
    public boolean adjust() {
        double size = group.size();
        if (phase != Phase.REGROWN && size > 2 * lastSize && size > TROUGH_BELOW * individual) {
            phase = Phase.ESTABLISHED;
        } else if (phase == Phase.IN_TROUGH && size == 0) {
            phase = Phase.UNSEEDED;
        } else if (size != lastSize) {
            observe();
        }
        boolean changed = factor != null && factor.adjust();
        if (changed) {
            size = group.size();
            var unused = group.takeLowest();
        }
        double minSize = Math.max(
                factor == null ? 0 : factor.minSize(size), phase == Phase.ESTABLISHED ? TROUGH_BELOW * individual : 0);
        if (factor != null && factor.isActive()) {
            group.watch(factor.minSize(size), factor.maxSize(), 0);
        } else {
            group.watch(
                    minSize,
                    switch (phase) {
                        case UNSEEDED -> TROUGH_BELOW * individual;
                        case IN_TROUGH -> individual;
                        case ESTABLISHED, REGROWN -> Double.POSITIVE_INFINITY;
                    },
                    Double.POSITIVE_INFINITY);
        }
        return changed;
    }

    /** The true values of the group's compartments over the stored ones. */
    public double scale() {
        return StrictMath.exp(logScale.getAsDouble());
    }

    private double now() {
        return driver.registers().reals[time];
    }

    private void warn() {
        double exponent =
                Math.ceil(Math.max(logLowest, factor == null ? StrictMath.log(Double.MIN_VALUE) : -Double.MAX_VALUE)
                        / StrictMath.log(10));
        boolean accurate = factor != null || logLowest > StrictMath.log(MIN_ACCURATE_SIZE);
        double regrownAt = now();
        double total = population;
        driver.warn(
                lane,
                MemberWarning.Kind.DEEP_TROUGH,
                () -> names() + " falls below 1e" + NumberText.exact(exponent)
                        + (total > MIN_COUNTED_POPULATION ? "" : ", of " + NumberText.rounded(total, 3) + " in all,")
                        + " and has grown back by t = " + NumberText.rounded(regrownAt, 3)
                        + ". That is far less than one individual, so a real population would have died out. For the chance of"
                        + " that, use a random engine such as ssa or tau-leap; or add imports to the model."
                        + (accurate
                                ? ""
                                : " The trough is too deep for floating-point numbers here, so this wave comes too early."));
    }

    /** Names the group's compartments, or their families if there are many. */
    private String names() {
        List<String> names = definition.compartments().stream()
                .map(i -> stateLayout.model().compartments().get(i).name())
                .toList();
        return names.size() <= MAX_NAMES
                        && definition.compartments().stream()
                                .allMatch(
                                        i -> stateLayout.state().get(i).domain().isScalar())
                ? String.join(" + ", names)
                : "The total of "
                        + NameSuggestions.list(names.stream()
                                .map(IndexedName::familyOf)
                                .distinct()
                                .toList());
    }
}
