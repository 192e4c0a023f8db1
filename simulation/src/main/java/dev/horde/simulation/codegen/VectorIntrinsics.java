package dev.horde.simulation.codegen;

import java.lang.reflect.Method;
import java.util.HashMap;
import java.util.Map;

/**
 * HotSpot's vector intrinsics: the methods in which every operation of the Vector API ends, and which the optimising
 * compiler replaces with vector instructions. Code that calls them directly becomes the same instructions in a fifth of
 * the compiler's time, and needs no profile. They are internal to the JDK, so they are used only on the releases whose
 * signatures {@link IntrinsicEmitter} knows, and only if Java is started with
 * {@code --add-exports=java.base/jdk.internal.vm.vector=ALL-UNNAMED}.
 */
final class VectorIntrinsics {
    private static final String PACKAGE = "jdk.internal.vm.vector";
    private static final String CLASS = PACKAGE + ".VectorSupport";
    private static final int RELEASE = Runtime.version().feature();

    static final String INTERNAL_NAME = CLASS.replace('.', '/');

    /** Whether the signatures are those of Java 25, which have more parameters than those of Java 17. */
    static final boolean JAVA_25 = RELEASE == 25;

    /** A lazy holder, because the class can be read only if it is exported. */
    private static final class Members {
        static final Map<String, Method> METHODS = new HashMap<>();
        static final int ARRAY_BASE_OFFSET = staticInt("sun.misc.Unsafe", "ARRAY_DOUBLE_BASE_OFFSET");

        static {
            for (Method method : load(CLASS).getMethods()) {
                METHODS.put(method.getName(), method);
            }
        }
    }

    private VectorIntrinsics() {}

    static boolean accessible() {
        return (RELEASE == 17 || JAVA_25)
                && Object.class.getModule().isExported(PACKAGE, VectorIntrinsics.class.getModule());
    }

    /** The number of doubles in the widest vector that the processor supports for all types of element. */
    static int preferredWidth() throws ReflectiveOperationException {
        Method maxLaneCount = method("getMaxLaneCount");
        int bytes = (Integer) maxLaneCount.invoke(null, byte.class);
        return Math.min(bytes / Double.BYTES, (Integer) maxLaneCount.invoke(null, double.class));
    }

    static Method method(String name) {
        Method method = Members.METHODS.get(name);
        if (method == null) {
            throw new NoSuchMethodError(CLASS + "." + name);
        }
        return method;
    }

    /** Returns the number by which the intrinsics know an operation or a comparison. */
    static int constant(String name) {
        return staticInt(CLASS, name);
    }

    /** The distance in bytes from the start of an array of doubles or longs to its first element. */
    static int arrayBaseOffset() {
        return Members.ARRAY_BASE_OFFSET;
    }

    private static int staticInt(String className, String field) {
        try {
            return load(className).getField(field).getInt(null);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("cannot read " + className + "." + field, e);
        }
    }

    private static Class<?> load(String className) {
        try {
            return Class.forName(className);
        } catch (ClassNotFoundException e) {
            throw new LinkageError("cannot load " + className, e);
        }
    }
}
