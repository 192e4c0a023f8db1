package dev.horde.simulation.model;

import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.VariableKind;
import java.util.Collections;
import java.util.function.IntFunction;

/**
 * The parameters through which engines see the inputs. An input is a polynomial in time between two of its knots, so
 * each becomes an expression of time and of these parameters, which the driver loads at each knot. They follow the
 * model's own.
 */
public final class InputParameters {
    private final Model model;

    /** The index of the first parameter of each input. */
    private final int[] first;

    public InputParameters(Model model) {
        this.model = model;
        first = new int[model.inputs().size() + 1];
        first[0] = model.parameters().size();
        for (int i = 0; i < model.inputs().size(); i++) {
            Input input = model.inputs().get(i);
            first[i + 1] = first[i] + blocks(input) * input.family().size();
        }
    }

    /** An input has a block of parameters for each coefficient, and one for the origin unless it is constant. */
    public static int blocks(Input input) {
        return input.between().degree() == 0 ? 1 : input.between().degree() + 2;
    }

    /** The index of the first parameter in a block. An array's elements follow in the order of its storage. */
    public int index(int input, int block) {
        return first[input] + block * model.inputs().get(input).family().size();
    }

    /** The model's parameters, followed by these. */
    public ParameterList appended() {
        return model.parameters()
                .withLoaded(model.inputs().stream()
                        .flatMap(input -> Collections.nCopies(
                                blocks(input), input.family().size())
                                .stream())
                        .toList());
    }

    /** Returns the polynomial that stands for an input variable. */
    public Expr polynomial(Expr variable) {
        int i = 0;
        while (!model.inputs().get(i).has(variable.index())) {
            i++;
        }
        Input input = model.inputs().get(i);
        int position = i;
        IntFunction<Expr> block = b -> Expr.variable(
                VariableKind.PARAMETER, index(position, b) + variable.index() - input.first(), variable.domain());
        int degree = input.between().degree();
        Expr value = block.apply(degree);
        for (int power = degree - 1; power >= 0; power--) {
            value = block.apply(power)
                    .plus(Expr.TIME.minus(block.apply(degree + 1)).times(value));
        }
        return value;
    }
}
