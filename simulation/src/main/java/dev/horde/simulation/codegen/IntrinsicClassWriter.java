package dev.horde.simulation.codegen;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.expression.Op;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Generates the classes that calls of the {@link VectorIntrinsics} need. They extend types that are internal to the JDK,
 * so they cannot be compiled with the rest. There is a {@link VectorBox} for each type of value, and one adapter, which
 * presents each {@link IntrinsicOperation} as the default implementation that its intrinsic takes.
 */
final class IntrinsicClassWriter {
    private static final String OBJECT = "Ljava/lang/Object;";
    private static final String BOX = Type.getInternalName(VectorBox.class);
    private static final String OPERATION = Type.getInternalName(IntrinsicOperation.class);
    private static final String ADAPTER = OPERATION + "Adapter";
    private static final int OBJECT_ARGUMENTS = 3;
    private static final Map<Op.Type, VectorBox> PROTOTYPES = new EnumMap<>(Op.Type.class);

    static {
        try {
            for (Op.Type type : Op.Type.values()) {
                Class<?> box = MethodHandles.lookup().defineClass(boxClass(type));
                PROTOTYPES.put(type, (VectorBox)
                        box.getDeclaredConstructor(Object.class).newInstance(type));
            }
            MethodHandles.lookup().ensureInitialized(MethodHandles.lookup().defineClass(adapterClass()));
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("cannot load generated code", e);
        }
    }

    private IntrinsicClassWriter() {}

    /** Returns the internal name of the box for a type of value. */
    static String boxName(Op.Type type) {
        return BOX + type.name();
    }

    /** Returns a box that serves only to create others of its class. */
    static VectorBox prototype(Op.Type type) {
        return requireNonNull(PROTOTYPES.get(type));
    }

    /** Pushes the default implementation of an operation. */
    static void pushAdapter(MethodVisitor code, IntrinsicOperation operation) {
        code.visitFieldInsn(Opcodes.GETSTATIC, ADAPTER, operation.name(), "L" + ADAPTER + ";");
    }

    /** Pushes the class of the elements, as the intrinsics take it. A mask counts as a vector of longs. */
    static void pushElementClass(MethodVisitor code, Op.Type type) {
        String wrapper = type == Op.Type.REAL ? "java/lang/Double" : "java/lang/Long";
        code.visitFieldInsn(Opcodes.GETSTATIC, wrapper, "TYPE", "Ljava/lang/Class;");
    }

    /** The JVM reads the fields ETYPE and VLENGTH when it deoptimises code, to rebuild the boxes from registers. */
    private static byte[] boxClass(Op.Type type) {
        String name = boxName(type);
        String superclass = VectorIntrinsics.INTERNAL_NAME + (type == Op.Type.BOOLEAN ? "$VectorMask" : "$Vector");
        ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
        writer.visit(Opcodes.V17, Opcodes.ACC_FINAL, name, null, superclass, new String[] {BOX});
        writer.visitField(Opcodes.ACC_STATIC | Opcodes.ACC_FINAL, "ETYPE", "Ljava/lang/Class;", null, null);
        writer.visitField(Opcodes.ACC_STATIC | Opcodes.ACC_FINAL, "VLENGTH", "I", null, VectorSupport.width());

        MethodVisitor code = writer.visitMethod(Opcodes.ACC_STATIC, "<clinit>", "()V", null, null);
        pushElementClass(code, type == Op.Type.LONG ? type : Op.Type.REAL);
        code.visitFieldInsn(Opcodes.PUTSTATIC, name, "ETYPE", "Ljava/lang/Class;");
        end(code, Opcodes.RETURN);

        code = writer.visitMethod(0, "<init>", "(" + OBJECT + ")V", null, null);
        code.visitVarInsn(Opcodes.ALOAD, 0);
        code.visitVarInsn(Opcodes.ALOAD, 1);
        code.visitMethodInsn(Opcodes.INVOKESPECIAL, superclass, "<init>", "(" + OBJECT + ")V", false);
        end(code, Opcodes.RETURN);

        code = writer.visitMethod(Opcodes.ACC_PUBLIC, "lanes", "()" + OBJECT, null, null);
        code.visitVarInsn(Opcodes.ALOAD, 0);
        code.visitMethodInsn(Opcodes.INVOKEVIRTUAL, name, "getPayload", "()" + OBJECT, false);
        end(code, Opcodes.ARETURN);

        code = writer.visitMethod(Opcodes.ACC_PUBLIC, "with", "(" + OBJECT + ")L" + BOX + ";", null, null);
        code.visitTypeInsn(Opcodes.NEW, name);
        code.visitInsn(Opcodes.DUP);
        code.visitVarInsn(Opcodes.ALOAD, 1);
        code.visitMethodInsn(Opcodes.INVOKESPECIAL, name, "<init>", "(" + OBJECT + ")V", false);
        end(code, Opcodes.ARETURN);
        return writer.toByteArray();
    }

    /** The adapter implements the type of each intrinsic's last parameter, and has a constant for each operation. */
    private static byte[] adapterClass() {
        Set<Class<?>> interfaces = new LinkedHashSet<>();
        for (IntrinsicOperation operation : IntrinsicOperation.values()) {
            Class<?>[] parameters = VectorIntrinsics.method(operation.method).getParameterTypes();
            interfaces.add(parameters[parameters.length - 1]);
        }
        ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
        String[] names = interfaces.stream().map(Type::getInternalName).toArray(String[]::new);
        writer.visit(Opcodes.V17, Opcodes.ACC_FINAL, ADAPTER, null, "java/lang/Object", names);
        String operationType = "L" + OPERATION + ";";
        writer.visitField(Opcodes.ACC_PRIVATE, "operation", operationType, null, null);

        MethodVisitor code = writer.visitMethod(0, "<init>", "()V", null, null);
        code.visitVarInsn(Opcodes.ALOAD, 0);
        code.visitMethodInsn(Opcodes.INVOKESPECIAL, "java/lang/Object", "<init>", "()V", false);
        end(code, Opcodes.RETURN);

        code = writer.visitMethod(Opcodes.ACC_STATIC, "<clinit>", "()V", null, null);
        for (IntrinsicOperation operation : IntrinsicOperation.values()) {
            writer.visitField(
                    Opcodes.ACC_STATIC | Opcodes.ACC_FINAL, operation.name(), "L" + ADAPTER + ";", null, null);
            code.visitTypeInsn(Opcodes.NEW, ADAPTER);
            code.visitInsn(Opcodes.DUP);
            code.visitMethodInsn(Opcodes.INVOKESPECIAL, ADAPTER, "<init>", "()V", false);
            code.visitInsn(Opcodes.DUP);
            code.visitFieldInsn(Opcodes.GETSTATIC, OPERATION, operation.name(), operationType);
            code.visitFieldInsn(Opcodes.PUTFIELD, ADAPTER, "operation", operationType);
            code.visitFieldInsn(Opcodes.PUTSTATIC, ADAPTER, operation.name(), "L" + ADAPTER + ";");
        }
        end(code, Opcodes.RETURN);

        Set<String> signatures = new HashSet<>();
        for (Class<?> type : interfaces) {
            for (Method method : type.getDeclaredMethods()) {
                if (Modifier.isAbstract(method.getModifiers())
                        && signatures.add(method.getName() + Type.getMethodDescriptor(method))) {
                    writeDelegation(writer, method);
                }
            }
        }
        return writer.toByteArray();
    }

    /** Implements a method by a call of {@link IntrinsicOperation#apply}. */
    private static void writeDelegation(ClassWriter writer, Method method) {
        MethodVisitor code =
                writer.visitMethod(Opcodes.ACC_PUBLIC, method.getName(), Type.getMethodDescriptor(method), null, null);
        code.visitVarInsn(Opcodes.ALOAD, 0);
        code.visitFieldInsn(Opcodes.GETFIELD, ADAPTER, "operation", "L" + OPERATION + ";");
        int objects = 0;
        int slot = 1;
        int numberSlot = 0;
        boolean numberIsInt = false;
        for (Type parameter : Type.getArgumentTypes(method)) {
            if (parameter.getSort() != Type.OBJECT) {
                numberSlot = slot;
                numberIsInt = parameter.getSort() == Type.INT;
            } else if (objects < OBJECT_ARGUMENTS) {
                code.visitVarInsn(Opcodes.ALOAD, slot);
                objects++;
            }
            slot += parameter.getSize();
        }
        for (; objects < OBJECT_ARGUMENTS; objects++) {
            code.visitInsn(Opcodes.ACONST_NULL);
        }
        if (numberSlot == 0) {
            code.visitInsn(Opcodes.LCONST_0);
        } else if (numberIsInt) {
            code.visitVarInsn(Opcodes.ILOAD, numberSlot);
            code.visitInsn(Opcodes.I2L);
        } else {
            code.visitVarInsn(Opcodes.LLOAD, numberSlot);
        }
        code.visitMethodInsn(
                Opcodes.INVOKEVIRTUAL,
                OPERATION,
                "apply",
                "(" + OBJECT.repeat(OBJECT_ARGUMENTS) + "J)" + OBJECT,
                false);
        if (method.getReturnType() == void.class) {
            end(code, Opcodes.RETURN);
        } else {
            code.visitTypeInsn(Opcodes.CHECKCAST, Type.getInternalName(method.getReturnType()));
            end(code, Opcodes.ARETURN);
        }
    }

    private static void end(MethodVisitor code, int returnOpcode) {
        code.visitInsn(returnOpcode);
        code.visitMaxs(0, 0);
    }
}
