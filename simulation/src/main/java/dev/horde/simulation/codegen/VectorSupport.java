package dev.horde.simulation.codegen;

/** Whether kernels use the Vector API. The system property {@code horde.vectors} may be auto, always or never. */
public final class VectorSupport {
    /** Lanes come in multiples of this, the most doubles that a vector is allowed here. */
    public static final int WIDEST = 8;

    public static final String ABSENT =
            "The Vector API is off, so ensembles run slower, with the same results. Start Java with --add-modules jdk.incubator.vector.";

    private static final String MODE = System.getProperty("horde.vectors", "auto");

    /** A class of its own, so that a run too short for vectors does not pay for loading them. */
    private static final class Width {
        static final int DOUBLES = MODE.equals("never") || !SoftwareFma.IN_HARDWARE ? 1 : preferredWidth();
    }

    private VectorSupport() {}

    /** Whether the JVM has the Vector API. Quick, since it loads none of it. */
    public static boolean available() {
        return ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent();
    }

    static boolean enabled() {
        return Width.DOUBLES > 1;
    }

    /** Doubles in a vector. */
    static int width() {
        return Width.DOUBLES;
    }

    /** Whether to use vector code from the first call, though it is slow until the JIT compiler has seen it. */
    static boolean forced() {
        return MODE.equals("always");
    }

    // By reflection, so that this library compiles and runs without the incubating module.
    private static int preferredWidth() {
        try {
            Object species = Class.forName("jdk.incubator.vector.DoubleVector")
                    .getField("SPECIES_PREFERRED")
                    .get(null);
            return Math.min(WIDEST, (Integer) Class.forName("jdk.incubator.vector.VectorSpecies")
                    .getMethod("length")
                    .invoke(species));
        } catch (ReflectiveOperationException | LinkageError absent) {
            return 1;
        }
    }
}
