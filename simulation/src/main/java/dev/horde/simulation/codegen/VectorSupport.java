package dev.horde.simulation.codegen;

/**
 * Detects the Vector API and decides whether kernels use it. The system property {@code horde.vectors} may be auto,
 * always or never.
 */
public final class VectorSupport {
    /** The largest number of doubles in a vector that kernels use. Lane counts are multiples of this. */
    public static final int MAX_WIDTH = 8;

    public static final String UNAVAILABLE_MESSAGE =
            "The Vector API is off, so ensembles run slower, with the same results."
                    + " Start Java with --add-modules jdk.incubator.vector.";

    private static final String MODE = System.getProperty("horde.vectors", "auto");

    /** A lazy holder, so that a run that is too short to use vectors does not spend time loading the Vector API. */
    private static final class Width {
        static final int DOUBLES = MODE.equals("never") || !SoftwareFma.IN_HARDWARE ? 1 : preferredWidth();
    }

    private VectorSupport() {}

    /** Whether the JVM has the Vector API. This is fast, because it loads none of its classes. */
    public static boolean available() {
        return ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent();
    }

    static boolean enabled() {
        return Width.DOUBLES > 1;
    }

    /** The number of doubles in a vector. */
    static int width() {
        return Width.DOUBLES;
    }

    /** Whether to use vector code from the first call, although it is slow until the JIT compiler has optimised it. */
    static boolean forced() {
        return MODE.equals("always");
    }

    // This uses reflection, so that the library compiles and runs without the incubator module.
    private static int preferredWidth() {
        try {
            if (available() && VectorIntrinsics.accessible()) {
                return Math.min(MAX_WIDTH, VectorIntrinsics.preferredWidth());
            }
            Object species = Class.forName("jdk.incubator.vector.DoubleVector")
                    .getField("SPECIES_PREFERRED")
                    .get(null);
            return Math.min(MAX_WIDTH, (Integer) Class.forName("jdk.incubator.vector.VectorSpecies")
                    .getMethod("length")
                    .invoke(species));
        } catch (ReflectiveOperationException | LinkageError absent) {
            return 1;
        }
    }
}
