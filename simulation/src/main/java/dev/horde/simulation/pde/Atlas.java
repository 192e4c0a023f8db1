package dev.horde.simulation.pde;

import dev.horde.simulation.algebra.Expr;
import dev.horde.simulation.algebra.Kind;
import dev.horde.simulation.algebra.Rewriter;
import dev.horde.simulation.course.Uniforms;
import dev.horde.simulation.kernel.Kernel;
import dev.horde.simulation.kernel.Layout;
import dev.horde.simulation.kernel.Program;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;

/** The planes that depend on place and constants alone. They are worked out at a stop, so a step only reads them. */
final class Atlas {
    static final int BANK = 0;

    private final Planes planes;
    private final Uniforms uniforms;
    /** The plane of each place variable that is used. */
    final Map<Integer, Integer> places = new TreeMap<>();

    private final Map<Expr, Integer> maps = new LinkedHashMap<>();
    private final Rewriter mapping = new Rewriter(this::mapArguments);
    private int count;

    Atlas(Planes planes, Uniforms uniforms) {
        this.planes = planes;
        this.uniforms = uniforms;
    }

    int count() {
        return count;
    }

    int blankPlane() {
        return count++;
    }

    /** The plane that holds an expression of place and parameters. */
    int plane(Expr local) {
        return local.is(Kind.PLACE)
                ? places.computeIfAbsent(local.index(), place -> count++)
                : maps.computeIfAbsent(local, expr -> count++);
    }

    /** The expression with each part that depends on place read from a plane. */
    Expr mapped(Expr expr) {
        return map(mapping.apply(expr));
    }

    /** Fills the planes from those of the places. Made last. */
    Kernel survey() {
        Rewriter direct = new Rewriter(node -> node.is(Kind.PLACE)
                ? planes.at(BANK, plane(node))
                : node.is(Kind.PARAMETER) ? uniforms.parameter(node.index()) : node);
        Program program = new Program(Layout.ofBanks());
        maps.forEach((expr, plane) -> program.set(planes.at(BANK, plane), direct.apply(expr)));
        return program.compile();
    }

    private Expr mapArguments(Expr node) {
        return node.op().arity() == 0 || node.usesOnly(Kind.PLACE, Kind.PARAMETER)
                ? node
                : Expr.apply(node.op(), node.args().stream().map(this::map).toArray(Expr[]::new));
    }

    private Expr map(Expr node) {
        return node.uses(Kind.PLACE) && node.usesOnly(Kind.PLACE, Kind.PARAMETER) ? planes.at(BANK, plane(node)) : node;
    }
}
