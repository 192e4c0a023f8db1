package dev.horde.simulation.codegen;

import java.lang.invoke.MethodHandles;
import java.util.function.Consumer;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** Defines generated classes that have one method. They are hidden, so they are unloaded when nothing refers to them. */
final class HiddenClasses {
    private HiddenClasses() {}

    /** Returns an instance of a new subclass, whose name is that of {@code base} with a suffix. */
    static <T> T define(Class<T> base, String suffix, String method, String descriptor, Consumer<MethodVisitor> body) {
        ClassWriter type = new ClassWriter(ClassWriter.COMPUTE_FRAMES);
        String superclass = Type.getInternalName(base);
        type.visit(Opcodes.V17, Opcodes.ACC_FINAL, superclass + suffix, null, superclass, null);
        MethodVisitor constructor = type.visitMethod(0, "<init>", "()V", null, null);
        constructor.visitVarInsn(Opcodes.ALOAD, 0);
        constructor.visitMethodInsn(Opcodes.INVOKESPECIAL, superclass, "<init>", "()V", false);
        constructor.visitInsn(Opcodes.RETURN);
        constructor.visitMaxs(0, 0);
        MethodVisitor code = type.visitMethod(Opcodes.ACC_PUBLIC, method, descriptor, null, null);
        body.accept(code);
        code.visitMaxs(0, 0);
        try {
            return base.cast(MethodHandles.lookup()
                    .defineHiddenClass(type.toByteArray(), true)
                    .lookupClass()
                    .getDeclaredConstructor()
                    .newInstance());
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("cannot load generated code", e);
        }
    }
}
