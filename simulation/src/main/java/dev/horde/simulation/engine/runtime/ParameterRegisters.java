package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.codegen.RegisterFile;
import java.util.Arrays;
import java.util.stream.IntStream;

/** The registers of the parameters that kernels read. */
final class ParameterRegisters {
    private final double[] v;
    private final int[] parametersInUse;
    private final int[] offsets;

    ParameterRegisters(StateLayout stateLayout, RegisterFile registers) {
        v = registers.reals;
        parametersInUse = stateLayout.constants().parametersInUse();
        offsets = IntStream.of(parametersInUse)
                .map(p -> stateLayout.layout().offsetOf(stateLayout.constants().register(p)))
                .toArray();
    }

    /** The offset of a parameter's register, or -1 if no kernel reads it. */
    int offsetOf(int parameter) {
        int position = Arrays.binarySearch(parametersInUse, parameter);
        return position < 0 ? -1 : offsets[position];
    }

    void load(int lane, double[] parameters) {
        for (int i = 0; i < offsets.length; i++) {
            // An engine's own parameters follow the model's, and start at 0.
            v[offsets[i] + lane] = parametersInUse[i] < parameters.length ? parameters[parametersInUse[i]] : 0;
        }
    }
}
