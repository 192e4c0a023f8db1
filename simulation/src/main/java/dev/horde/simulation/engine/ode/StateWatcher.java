package dev.horde.simulation.engine.ode;

import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.engine.runtime.MemberDriver;
import dev.horde.simulation.engine.runtime.NegativeCompartmentCheck;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.engine.trough.GroupState;
import dev.horde.simulation.engine.trough.TroughTracker;
import dev.horde.simulation.expression.Expr;

/** The scalar side of the {@link StateMonitor}, for one thread: it tracks troughs, and compartments below zero. */
final class StateWatcher {
    /** A compartment that is already below zero interrupts the vector code again only when it is this much lower. */
    private static final double FLOOR_SPACING = 2;

    private final StateMonitor monitor;
    private final MemberDriver driver;
    private final OdeStepView stepView;
    private final RegisterLayout layout;
    private final double[] v;

    private final int compartments;
    private final int[] overdrawable;
    private final int[] floors;
    private final int[] resolved;
    private final NegativeCompartmentCheck negatives;
    private final TroughTracker[][] trackersByLane;

    StateWatcher(OdeKernels kernels, MemberDriver driver, OdeStepView stepView) {
        StateLayout stateLayout = kernels.odeRegisters.stateLayout();
        OdeSettings settings = kernels.odeRegisters.settings();
        monitor = kernels.odeRegisters.monitor();
        this.driver = driver;
        this.stepView = stepView;
        layout = stateLayout.layout();
        v = stepView.v;
        compartments = stateLayout.model().compartmentCount();
        floors = layout.offsetOf(monitor.floors);
        resolved = layout.offsetOf(monitor.groups.stream()
                .flatMap(group -> group.resolved().stream())
                .toList());
        negatives = new NegativeCompartmentCheck(
                driver, stateLayout, settings.rtol(), settings.atol().orElse(0));
        overdrawable = monitor.overdrawable.stream()
                .flatMapToInt(negatives::elementsOf)
                .toArray();
        trackersByLane = new TroughTracker[layout.lanes()][monitor.groups.size()];
        for (int lane = 0; lane < layout.lanes(); lane++) {
            for (int g = 0; g < monitor.groups.size(); g++) {
                trackersByLane[lane][g] = new TroughTracker(
                        kernels.scaling, g, new LaneGroup(monitor.groups.get(g), lane), driver, stateLayout, lane);
            }
        }
    }

    /** Begins a member. */
    void start(int lane) {
        negatives.start(lane);
        monitor.underflow.start(v);
        setFloors(lane);
        for (int flag : resolved) {
            v[flag + lane] = 1;
        }
        double total = 0;
        for (int i = 0; i < compartments && resolved.length > 0; i++) {
            total += Math.abs(v[stepView.state[i] + lane]);
        }
        for (TroughTracker tracker : trackersByLane[lane]) {
            tracker.start(total);
        }
    }

    /** Looks at the state after a step, and before any event at its end. */
    void observe(int lane) {
        checkSigns(lane);
        monitor.underflow.check(driver);
        for (TroughTracker tracker : trackersByLane[lane]) {
            tracker.observe();
        }
    }

    void checkSigns(int lane) {
        negatives.check(lane);
        setFloors(lane);
    }

    private void setFloors(int lane) {
        for (int i = 0; i < floors.length; i++) {
            v[floors[i] + lane] = FLOOR_SPACING * negatives.floor(lane, overdrawable[i]);
        }
    }

    boolean hasGroups() {
        return resolved.length > 0;
    }

    /** Adjusts the scaling of the groups, from up-to-date derivatives. Returns whether they must be computed again. */
    boolean adjust(int lane) {
        boolean changed = false;
        for (TroughTracker tracker : trackersByLane[lane]) {
            changed |= tracker.adjust();
        }
        return changed;
    }

    private final class LaneGroup implements GroupState {
        private final StateMonitor.GroupRegisters registers;
        private final int[] members;
        private final int lane;

        LaneGroup(StateMonitor.GroupRegisters registers, int lane) {
            this.registers = registers;
            this.lane = lane;
            members = registers.group().compartments().stream()
                    .flatMapToInt(negatives::elementsOf)
                    .toArray();
        }

        private int index(Expr register) {
            return layout.offsetOf(register) + lane;
        }

        @Override
        public double size() {
            double size = 0;
            for (int i : members) {
                size += Math.abs(v[stepView.state[i] + lane]);
            }
            return size;
        }

        @Override
        public double rateOfChange() {
            double rate = 0;
            for (int i : members) {
                rate += (v[stepView.state[i] + lane] < 0 ? -1 : 1) * v[stepView.derivatives[i] + lane];
            }
            return rate;
        }

        @Override
        public double inflow() {
            return v[index(registers.inflow())];
        }

        @Override
        public double takeImports(double elapsed) {
            double imports = v[index(registers.imports())];
            v[index(registers.imports())] = 0;
            return imports;
        }

        @Override
        public double takeLowest() {
            double lowest = Math.min(size(), v[index(registers.lowest())]);
            v[index(registers.lowest())] = Double.POSITIVE_INFINITY;
            return lowest;
        }

        @Override
        public void multiply(double factor) {
            for (int i : members) {
                v[stepView.state[i] + lane] *= factor;
            }
        }

        @Override
        public void watch(double minSize, double maxSize, double maxInflow) {
            v[index(registers.minSize())] = minSize;
            v[index(registers.maxSize())] = maxSize;
            v[index(registers.maxInflow())] = maxInflow;
        }
    }
}
