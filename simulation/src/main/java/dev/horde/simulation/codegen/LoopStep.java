package dev.horde.simulation.codegen;

import java.util.List;

/**
 * A step that runs generated code over a range of lanes. Most steps are of this class, so that the JIT compiler can
 * inline the way to their code, where a call through {@link ArrayStep} would be an indirect one.
 */
final class LoopStep implements ArrayStep {
    private final TieredKernel kernel;
    private final int end;
    private final boolean isScalar;
    private final ArrayPlace[] scalars;

    private LoopStep(TieredKernel kernel, int end, boolean isScalar, List<ArrayPlace> scalars) {
        this.kernel = kernel;
        this.end = end;
        this.isScalar = isScalar;
        this.scalars = scalars.toArray(ArrayPlace[]::new);
    }

    static LoopStep ofOneLane(TieredKernel kernel) {
        return new LoopStep(kernel, 1, true, List.of());
    }

    static LoopStep ofLanes(TieredKernel kernel, int end) {
        return new LoopStep(kernel, end, false, List.of());
    }

    /** Returns a step that first copies scalars to the workspace's uniforms, for itself and the steps after it. */
    LoopStep copyingFirst(List<ArrayPlace> sources) {
        return new LoopStep(kernel, end, isScalar, sources);
    }

    @Override
    public void run(RegisterFile workspace) {
        for (int i = 0; i != scalars.length; i++) {
            workspace.uniforms[i] = workspace.arrays[scalars[i].array()][scalars[i].offset()];
        }
        if (isScalar) {
            kernel.runLane(workspace, 0);
        } else {
            kernel.runRange(workspace, 0, end);
        }
    }
}
