package dev.horde.simulation.input;

import java.util.List;

/** A value in a YAML or JSON file, with its place. Scalars stay text until a reader says what it wants. */
public sealed interface Node permits Scalar, Sequence, Mapping {
    Span span();

    /** How a message calls this node: "a list", "'abc'". */
    String describe();

    default Scalar scalar(String wanted) {
        if (this instanceof Scalar scalar && !scalar.isEmpty()) {
            return scalar;
        }
        throw unwanted(wanted);
    }

    default Mapping mapping(String wanted) {
        if (this instanceof Mapping mapping) {
            return mapping;
        }
        if (isEmpty()) {
            return new Mapping(List.of(), span());
        }
        throw unwanted(wanted);
    }

    /** A list's items; anything else is a list of one. */
    default List<Node> items() {
        return isEmpty() ? List.of() : List.of(this);
    }

    /** Whether nothing was written here. */
    default boolean isEmpty() {
        return false;
    }

    default Refusal unwanted(String wanted) {
        boolean tight = this instanceof Scalar scalar && scalar.text().matches("[^\\s:]+:\\S.*");
        return new Refusal(
                Code.BAD_VALUE,
                span(),
                "expected " + wanted + ", but found " + describe(),
                tight ? "put a space after the colon" : "write " + wanted);
    }

    default Refusal bad(String cause, String mend) {
        return new Refusal(Code.BAD_VALUE, span(), cause, mend);
    }
}
