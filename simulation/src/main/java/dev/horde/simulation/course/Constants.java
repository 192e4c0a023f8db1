package dev.horde.simulation.course;

import dev.horde.simulation.algebra.Expr;
import dev.horde.simulation.algebra.Kind;
import dev.horde.simulation.algebra.Op;
import dev.horde.simulation.algebra.Rewriter;
import dev.horde.simulation.kernel.Layout;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Values that stay the same from one stop to the next: parameters, what is worked out from them alone, and switches. A
 * switch is a comparison or a floor of time. It is held at its value, and a member stops wherever that changes, so rates are
 * smooth between stops. Each derived value is one more parameter, numbered after the model's own.
 */
public final class Constants {
    /** A step function of time, and the parameter that holds its value. Switches inside it are held too. */
    record Switch(Expr steps, Expr held) {}

    private final Layout layout;
    private final int modelParameters;
    private final Map<Integer, Expr> rows = new TreeMap<>();
    /** Each derived value in terms of time and the model's own names. */
    private final List<Expr> definitions = new ArrayList<>();

    private final List<Switch> switches = new ArrayList<>();
    private final Map<Expr, Expr> derived = new HashMap<>();
    private final Rewriter sharing = Rewriter.sharing();
    private final Rewriter expanding = Rewriter.substituting(Kind.PARAMETER, this::definition);
    private final Rewriter freezing = new Rewriter(this::freeze);
    private final Rewriter hoisting = new Rewriter(this::hoistArguments);

    Constants(Layout layout, int modelParameters) {
        this.layout = layout;
        this.modelParameters = modelParameters;
    }

    /** The expression between stops: its switches held, and its parts that cannot change worked out beforehand. */
    public Expr frozen(Expr expr) {
        return hoisted(freezing.apply(sharing.apply(expr)));
    }

    /** The expression at any time, with its parts that cannot change worked out beforehand. */
    public Expr hoisted(Expr expr) {
        return hoist(hoisting.apply(expr));
    }

    /** Makes members stop wherever this step function changes. Any state in it is taken to stand still. */
    public void stopAt(Expr steps) {
        Expr frozen = freezing.apply(sharing.apply(steps));
        if (frozen.uses(Kind.TIME)) {
            hold(frozen);
        }
    }

    public Expr row(int parameter) {
        return rows.computeIfAbsent(parameter, p -> layout.row());
    }

    List<Switch> switches() {
        return switches;
    }

    /** A parameter in terms of time and the model's own names. */
    Expr definition(int parameter) {
        return parameter < modelParameters
                ? Expr.variable(Kind.PARAMETER, parameter)
                : definitions.get(parameter - modelParameters);
    }

    IntStream derivedParameters() {
        return IntStream.range(modelParameters, modelParameters + definitions.size());
    }

    /** Those of the model's parameters that some kernel reads. */
    int[] parametersInUse() {
        return rows.keySet().stream()
                .mapToInt(Integer::intValue)
                .filter(p -> p < modelParameters)
                .toArray();
    }

    private Expr freeze(Expr node) {
        boolean steps = node.op().isComparison() || node.op() == Op.FLOOR;
        return steps && node.uses(Kind.TIME) && node.usesOnly(Kind.TIME, Kind.PARAMETER) ? hold(node) : node;
    }

    private Expr hold(Expr steps) {
        Expr held = derive(steps);
        switches.add(new Switch(steps, held));
        return held;
    }

    private Expr hoistArguments(Expr node) {
        return node.op().arity() == 0 || node.usesOnly(Kind.PARAMETER)
                ? node
                : Expr.apply(node.op(), node.args().stream().map(this::hoist).toArray(Expr[]::new));
    }

    private Expr hoist(Expr node) {
        return node.op().arity() > 0 && node.usesOnly(Kind.PARAMETER) ? derive(node) : node;
    }

    private Expr derive(Expr node) {
        return derived.computeIfAbsent(node, n -> {
            definitions.add(expanding.apply(n));
            return Expr.variable(Kind.PARAMETER, modelParameters + definitions.size() - 1);
        });
    }
}
