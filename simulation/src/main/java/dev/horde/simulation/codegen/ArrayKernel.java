package dev.horde.simulation.codegen;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A kernel for one member of a model whose families are arrays. Here the elements of a family take the vector lanes, so
 * its code follows the model's text and not the number of groups. It is planned when it first runs.
 */
final class ArrayKernel implements Kernel {
    private final List<KernelBuilder.Assignment> assignments;
    private volatile @Nullable ArraySchedule schedule;

    ArrayKernel(List<KernelBuilder.Assignment> assignments) {
        this.assignments = assignments;
    }

    @Override
    public void runLane(RegisterFile registers, int lane) {
        ArraySchedule known = schedule;
        (known != null ? known : plan()).run(registers);
    }

    @Override
    public void runRange(RegisterFile registers, int from, int to) {
        runLane(registers, 0);
    }

    private synchronized ArraySchedule plan() {
        ArraySchedule planned = schedule;
        if (planned == null) {
            planned = new ArraySchedule(assignments);
            schedule = planned;
        }
        return planned;
    }
}
