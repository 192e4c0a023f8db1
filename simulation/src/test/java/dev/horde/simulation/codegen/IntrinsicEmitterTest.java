package dev.horde.simulation.codegen;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.management.ThreadMXBean;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.VariableKind;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The intrinsics need an option of the JVM, so each test starts one. */
class IntrinsicEmitterTest {
    /** Compares a kernel of every operation with its scalar form, before and after the JIT compiler optimises it. */
    static final class Comparison {
        private static final int LANES = 64;
        private static final double[] EDGE_CASES = {0, -0.0, 1, -1, 1e-310, Double.POSITIVE_INFINITY, Double.NaN};

        private final RegisterLayout layout = new RegisterLayout(LANES);
        private final List<KernelBuilder.Assignment> assignments = new ArrayList<>();

        private Comparison() {
            Expr x = layout.register();
            Expr y = layout.register();
            Expr word = layout.longRegister();
            Expr uniform = Expr.variable(VariableKind.UNIFORM, 0);
            Stream.of(Op.ADD, Op.SUB, Op.MUL, Op.DIV, Op.LT, Op.LE, Op.EQ, Op.NE, Op.AND, Op.OR)
                    .forEach(op -> store(Expr.apply(op, x, y)));
            Stream.of(Op.NEG, Op.ABS, Op.SQRT, Op.NOT).forEach(op -> store(Expr.apply(op, x)));
            store(x.multiplyAdd(y, uniform));
            store(x.lessThan(uniform).select(y, Expr.of(2.5)));
            Stream.of(Op.LONG_ADD, Op.LONG_SUB, Op.LONG_AND, Op.LONG_OR, Op.LONG_XOR)
                    .forEach(op -> store(Expr.apply(op, word, Expr.apply(Op.TO_BITS, x))));
            Stream.of(Op.SHIFT_LEFT, Op.SHIFT_RIGHT).forEach(op -> store(Expr.apply(op, word, Expr.ofLong(37))));
            store(Expr.apply(Op.FROM_BITS, Expr.apply(Op.LONG_OR, word, Expr.ofLong(5))));
        }

        public static void main(String[] args) {
            new Comparison().run();
        }

        private void store(Expr value) {
            Expr target = value.op().type() == Op.Type.LONG ? layout.longRegister() : layout.register();
            assignments.add(new KernelBuilder.Assignment(target, value, Segment.Action.STORE));
        }

        private void run() {
            assertThat(VectorIntrinsics.accessible()).isTrue();
            KernelCode vector = compile(KernelCode.Form.VECTOR);
            RegisterFile expected = registers();
            compile(KernelCode.Form.SCALAR).run(expected, 0, LANES);

            // Code that has only seen one iteration is deoptimised in the second, with the uniform in a register.
            RegisterFile scratch = registers();
            for (int i = 0; i < 20; i++) {
                vector.run(scratch, 0, VectorSupport.width());
                vector.requestOptimisation();
            }
            assertSameResults(vector, expected);

            for (int i = 0; i < 20; i++) {
                vector.requestOptimisation();
            }
            assertSameResults(vector, expected);
            ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
            long allocated = threads.getCurrentThreadAllocatedBytes();
            vector.run(scratch, 0, LANES);
            assertThat(threads.getCurrentThreadAllocatedBytes() - allocated)
                    .as("bytes that optimised code allocates")
                    .isZero();
        }

        private KernelCode compile(KernelCode.Form form) {
            return CompiledKernel.of(assignments, LANES, KernelLoop.ONCE, form);
        }

        private void assertSameResults(KernelCode vector, RegisterFile expected) {
            RegisterFile actual = registers();
            vector.run(actual, 0, LANES);
            assertThat(actual.reals).isEqualTo(expected.reals);
            assertThat(actual.longs).isEqualTo(expected.longs);
        }

        private RegisterFile registers() {
            RegisterFile sizes = layout.newRegisterFile();
            RegisterFile registers =
                    new RegisterFile(sizes.reals.length, sizes.longs.length, new double[0][], new double[] {0.7});
            SplittableRandom random = new SplittableRandom(1);
            Arrays.setAll(
                    registers.reals,
                    i -> random.nextBoolean()
                            ? EDGE_CASES[random.nextInt(EDGE_CASES.length)]
                            : random.nextDouble(-3, 3));
            Arrays.setAll(registers.longs, i -> random.nextLong());
            return registers;
        }
    }

    @Test
    void becomesVectorInstructionsThatMatchScalarCode() throws Exception {
        assumeTrue(List.of(17, 25).contains(Runtime.version().feature()), "needs Java 17 or 25");
        compareOn(Path.of(System.getProperty("java.home")));
    }

    @Test
    void doesTheSameOnJava25() throws Exception {
        Path home = Path.of(System.getenv().getOrDefault("JAVA25_HOME", "/usr/lib/jvm/temurin-25-jdk-amd64"));
        assumeTrue(Files.isDirectory(home), "needs Java 25");
        compareOn(home);
    }

    private static void compareOn(Path javaHome) throws Exception {
        Process process = new ProcessBuilder(
                        javaHome.resolve("bin/java").toString(),
                        "--add-modules=jdk.incubator.vector",
                        "--add-exports=java.base/jdk.internal.vm.vector=ALL-UNNAMED",
                        "-XX:CompileCommand=BackgroundCompilation,*CompiledSegment*::run,false",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Comparison.class.getName())
                .redirectErrorStream(true)
                .start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
    }
}
