package dev.horde.simulation.engine.pde;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.engine.runtime.UniformBindings;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.VariableKind;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;

/**
 * The spatially varying coefficients of a PDE: the planes that depend only on position and constants. They are computed
 * at breakpoints, so a step only reads them.
 */
final class CoefficientFields {
    static final int ARRAY_ARGUMENT = 0;

    private final GridLayout gridLayout;
    private final UniformBindings uniforms;
    /** The plane of each position variable (x, y or a region) that is used. */
    final Map<Integer, Integer> positionPlanes = new TreeMap<>();

    private final Map<Expr, Integer> expressionPlanes = new LinkedHashMap<>();
    private final ExprRewriter argumentRewriter = new ExprRewriter(this::replaceArguments);
    private int count;

    CoefficientFields(GridLayout gridLayout, UniformBindings uniforms) {
        this.gridLayout = gridLayout;
        this.uniforms = uniforms;
    }

    int count() {
        return count;
    }

    int allocatePlane() {
        return count++;
    }

    /** Returns the plane that holds an expression of position and parameters. */
    int plane(Expr local) {
        return local.is(VariableKind.SPATIAL)
                ? positionPlanes.computeIfAbsent(local.index(), place -> count++)
                : expressionPlanes.computeIfAbsent(local, expr -> count++);
    }

    /** Returns the expression with each position-dependent part replaced by a read from its plane. */
    Expr withPlaneReads(Expr expr) {
        return replaceWithPlane(argumentRewriter.apply(expr));
    }

    /**
     * Compiles the kernel that fills the planes from those of the position variables. Call it after all planes have
     * been requested.
     */
    Kernel compileFillKernel() {
        ExprRewriter direct = new ExprRewriter(node -> node.is(VariableKind.SPATIAL)
                ? gridLayout.at(ARRAY_ARGUMENT, plane(node))
                : node.is(VariableKind.PARAMETER) ? uniforms.parameter(node.index()) : node);
        KernelBuilder builder = new KernelBuilder(RegisterLayout.forArrays());
        expressionPlanes.forEach(
                (expr, plane) -> builder.set(gridLayout.at(ARRAY_ARGUMENT, plane), direct.apply(expr)));
        return builder.compile();
    }

    private Expr replaceArguments(Expr node) {
        return node.op().arity() == 0 || node.usesOnly(VariableKind.SPATIAL, VariableKind.PARAMETER)
                ? node
                : Expr.apply(
                        node.op(),
                        node.args().stream().map(this::replaceWithPlane).toArray(Expr[]::new));
    }

    private Expr replaceWithPlane(Expr node) {
        return node.uses(VariableKind.SPATIAL) && node.usesOnly(VariableKind.SPATIAL, VariableKind.PARAMETER)
                ? gridLayout.at(ARRAY_ARGUMENT, plane(node))
                : node;
    }
}
