package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.engine.MemberFailure;
import java.util.Optional;
import java.util.stream.IntStream;

/** Fails the members whose state is not finite, or whose counts are not counts. It is for one thread. */
final class StateChecks {

    /** A starting count must be whole, but a count that an event sets is rounded. */
    enum Counts {
        MUST_BE_WHOLE,
        ARE_ROUNDED
    }

    private final MemberDriver driver;
    private final DriverKernels driverKernels;
    private final double[] v;
    private final int[] state;

    StateChecks(MemberDriver driver, DriverKernels driverKernels, RegisterFile registers) {
        this.driver = driver;
        this.driverKernels = driverKernels;
        v = registers.reals;
        StateLayout stateLayout = driverKernels.stateLayout;
        state = stateLayout
                .layout()
                .offsetOf(stateLayout
                        .state()
                        .subList(0, stateLayout.model().compartments().size()));
    }

    /** Throws an {@link InvalidInputException} if a member cannot start from the state in the first lane. */
    void checkInitialValues(Optional<String> countingEngine) {
        IntegerStateChecks.checkInitialValues(
                driverKernels.stateLayout.model(),
                IntStream.of(state).mapToDouble(register -> v[register]).toArray(),
                countingEngine);
    }

    /** Fails the members of the active lanes whose state is not finite. */
    void requireFinite() {
        long active = driver.active();
        int count = Long.SIZE - Long.numberOfLeadingZeros(active);
        long exponents = 0;
        for (int register : state) {
            for (int lane = 0; lane < count; lane++) {
                // Adding 1 to an exponent carries into the sign bit only for infinity and NaN.
                exponents |= (Double.doubleToRawLongBits(v[register + lane]) & Long.MAX_VALUE) + (1L << 52);
            }
        }
        for (long remaining = exponents < 0 ? active : 0; remaining != 0; remaining &= remaining - 1) {
            accept(Long.numberOfTrailingZeros(remaining), Counts.ARE_ROUNDED);
        }
    }

    /** Returns whether the member continues. */
    boolean accept(int lane, Counts counts) {
        for (int i = 0; i < state.length; i++) {
            double value = v[state[i] + lane];
            if (!Double.isFinite(value)) {
                return driver.fail(
                        lane,
                        Double.isNaN(value) ? MemberFailure.Cause.UNDEFINED : MemberFailure.Cause.BLEW_UP,
                        name(i) + (Double.isNaN(value) ? " is not a number" : " is infinite"));
            }
            if (driverKernels.counts[i]) {
                if (!IntegerStateChecks.isWhole(counts == Counts.MUST_BE_WHOLE ? value : Math.rint(value))) {
                    return driver.fail(
                            lane,
                            MemberFailure.Cause.BAD_COUNT,
                            name(i) + " is " + NumberText.rounded(value, 12) + ", which is not a count");
                }
                v[state[i] + lane] = Math.rint(value) + 0.0;
            }
        }
        return true;
    }

    private String name(int compartment) {
        return driverKernels.stateLayout.nameOfElement(compartment);
    }
}
