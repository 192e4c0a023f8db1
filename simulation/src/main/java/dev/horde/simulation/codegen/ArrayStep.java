package dev.horde.simulation.codegen;

/** One step of an {@link ArrayKernel}. It finds its operands at their {@link ArrayPlace} in the workspace. */
interface ArrayStep {
    void run(RegisterFile workspace);
}
