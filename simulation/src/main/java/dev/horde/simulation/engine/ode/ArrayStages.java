package dev.horde.simulation.engine.ode;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.expression.Domain;
import dev.horde.simulation.expression.Expr;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The stages of an explicit Runge-Kutta method for a model whose families are arrays. Each stage is an array argument
 * that is laid out like the block of state registers. So the model's rates are compiled once for all stages, and a
 * weighted sum of stages is one loop over the whole state.
 */
final class ArrayStages {
    private final OdeRegisters odeRegisters;
    private final RegisterLayout layout;
    /** The whole block of the state as one flat array, with the padding between its families. */
    private final Domain block;

    private final int point;
    /** The argument that the rates are written to. It is set to one of the stages before each call. */
    private final int target;

    private final int[] stages;
    private final Expr stageTime;
    private final int stageTimeOffset;
    private final Kernel rates;
    /** The index of each element of the state in an argument. */
    private final int[] elements;

    ArrayStages(OdeRegisters odeRegisters, int count) {
        this.odeRegisters = odeRegisters;
        StateLayout stateLayout = odeRegisters.stateLayout();
        layout = stateLayout.layout();
        List<Expr> state = stateLayout.state();
        Expr last = state.get(state.size() - 1);
        block = Domain.flat(RegisterLayout.padded(
                last.index() + last.domain().length() - state.get(0).index()));
        point = layout.arrayArgument();
        target = layout.arrayArgument();
        stages = IntStream.generate(layout::arrayArgument).limit(count).toArray();
        stageTime = layout.register();
        stageTimeOffset = layout.offsetOf(stageTime);
        rates = stateLayout
                .kernelBuilder()
                .set(families(target), odeRegisters.derivativesAt(stageTime, families(point)))
                .compile();
        elements = IntStream.of(layout.offsetOf(state))
                .map(offset -> offset - state.get(0).index() + RegisterLayout.MARGIN)
                .toArray();
    }

    private List<Expr> families(int argument) {
        List<Expr> state = odeRegisters.stateLayout().state();
        return state.stream()
                .map(family -> Expr.arrayElement(
                                argument,
                                RegisterLayout.MARGIN
                                        + family.index()
                                        - state.get(0).index())
                        .over(family.domain()))
                .toList();
    }

    /** A block of registers that is laid out like the state, as one flat array. */
    Expr flat(List<Expr> registers) {
        return registers.get(0).over(block);
    }

    Expr point() {
        return argument(point);
    }

    /** The point, family by family. */
    List<Expr> pointByFamily() {
        return families(point);
    }

    Expr stage(int index) {
        return argument(stages[index]);
    }

    private Expr argument(int argument) {
        return Expr.arrayElement(argument, RegisterLayout.MARGIN).over(block);
    }

    /** The sum of the first stages, each times its weight. */
    Expr combination(double... weights) {
        Expr sum = Expr.ZERO;
        for (int j = 0; j < weights.length; j++) {
            sum = stage(j).multiplyAdd(Expr.of(weights[j]), sum);
        }
        return sum;
    }

    /** Returns the kernel that sets the point to the state plus the step's width times a weighted sum of stages. */
    Kernel advance(double... weights) {
        StateLayout stateLayout = odeRegisters.stateLayout();
        return stateLayout
                .kernelBuilder()
                .set(
                        point(),
                        odeRegisters.lastStep().width().multiplyAdd(combination(weights), flat(stateLayout.state())))
                .compile();
    }

    /** Creates the arguments of a register file, if it has none yet. */
    void allocate(RegisterFile registers) {
        if (registers.arrays[point].length == 0) {
            IntStream.concat(IntStream.of(point), IntStream.of(stages))
                    .forEach(argument ->
                            registers.arrays[argument] = new double[block.length() + 2 * RegisterLayout.MARGIN]);
        }
    }

    /** Computes the derivatives at the point into a stage. */
    void evaluate(RegisterFile registers, double time, int stage) {
        registers.reals[stageTimeOffset] = time;
        registers.arrays[target] = registers.arrays[stages[stage]];
        rates.runLane(registers, 0);
    }

    /** Computes the derivatives at the member's time and state, into the first stage and into their registers. */
    void restart(RegisterFile registers) {
        allocate(registers);
        StateLayout stateLayout = odeRegisters.stateLayout();
        System.arraycopy(
                registers.reals,
                stateLayout.state().get(0).index(),
                registers.arrays[point],
                RegisterLayout.MARGIN,
                block.length());
        evaluate(registers, registers.reals[layout.offsetOf(stateLayout.time())], 0);
        System.arraycopy(
                registers.arrays[stages[0]],
                RegisterLayout.MARGIN,
                registers.reals,
                odeRegisters.currentDerivatives().get(0).index(),
                block.length());
    }

    /** Copies the state to the start of the last step's interpolant. */
    void keepStart(RegisterFile registers) {
        System.arraycopy(
                registers.reals,
                odeRegisters.stateLayout().state().get(0).index(),
                registers.reals,
                odeRegisters.lastStep().y0().get(0).index(),
                block.length());
    }

    /** Makes the point the state, and the last stage the first. */
    void accept(RegisterFile registers) {
        System.arraycopy(
                registers.arrays[point],
                RegisterLayout.MARGIN,
                registers.reals,
                odeRegisters.stateLayout().state().get(0).index(),
                block.length());
        double[] first = registers.arrays[stages[0]];
        registers.arrays[stages[0]] = registers.arrays[stages[stages.length - 1]];
        registers.arrays[stages[stages.length - 1]] = first;
    }

    /** Returns the rates as a function. It uses the point and the last stage, which are free between two steps. */
    OdeFunction asFunction(RegisterFile registers) {
        return new OdeFunction() {
            @Override
            public void loadConstants(double[] memberRegisters, int lane) {
                allocate(registers);
            }

            @Override
            public void evaluateDerivatives(double t, double[] y, double[] into) {
                double[] input = registers.arrays[point];
                for (int i = 0; i < elements.length; i++) {
                    input[elements[i]] = y[i];
                }
                evaluate(registers, t, stages.length - 1);
                double[] output = registers.arrays[target];
                for (int i = 0; i < elements.length; i++) {
                    into[i] = output[elements[i]];
                }
            }
        };
    }

    /** Returns the sum of all elements of some families. That of their block would include its padding. */
    static Expr total(List<Expr> families) {
        return Expr.sum(families.stream().map(Expr::total).toList());
    }
}
