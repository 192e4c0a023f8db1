package dev.horde.simulation.codegen;

import dev.horde.simulation.expression.Expr;
import java.util.List;

/**
 * Compiles a small kernel in both forms, only to load and link the compiler's classes. That takes a tenth of a second,
 * which a command can spend on another thread while it reads its sweep.
 */
public final class CompilerPreloader implements Runnable {
    private final RegisterLayout layout = new RegisterLayout(2 * VectorSupport.MAX_WIDTH);
    private final List<KernelBuilder.Assignment> assignments;

    /** The expressions are built on the caller's thread, so that two threads never race to initialise their classes. */
    public CompilerPreloader() {
        Expr x = layout.register();
        assignments =
                List.of(new KernelBuilder.Assignment(x, x.multiplyAdd(x, x).max(Expr.ONE), Segment.Action.STORE));
    }

    @Override
    public void run() {
        CompiledKernel.of(assignments, layout.lanes(), KernelLoop.ONCE, KernelCode.Form.SCALAR);
        if (VectorSupport.enabled()) {
            CompiledKernel.of(assignments, layout.lanes(), KernelLoop.ONCE, KernelCode.Form.VECTOR)
                    .run(layout.newRegisterFile(), 0, layout.lanes());
        }
    }
}
