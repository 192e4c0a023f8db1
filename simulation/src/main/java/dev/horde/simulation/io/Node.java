package dev.horde.simulation.io;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Span;
import java.util.List;

/**
 * A node of a parsed YAML or JSON document, with its source location. Scalars remain text until a reader asks for a
 * particular type.
 */
public sealed interface Node permits ScalarNode, SequenceNode, MappingNode {
    Span span();

    /** Describes this node for a message: "a list", "'abc'". */
    String describe();

    default ScalarNode scalar(String expected) {
        if (this instanceof ScalarNode scalar && !scalar.isEmpty()) {
            return scalar;
        }
        throw unexpected(expected);
    }

    default MappingNode mapping(String expected) {
        if (this instanceof MappingNode mapping) {
            return mapping;
        }
        if (isEmpty()) {
            return new MappingNode(List.of(), span());
        }
        throw unexpected(expected);
    }

    /** Returns the items of a list. Any other node counts as a list of one item, or of none if it is empty. */
    default List<Node> items() {
        return isEmpty() ? List.of() : List.of(this);
    }

    /** Whether nothing was written here. */
    default boolean isEmpty() {
        return false;
    }

    default InvalidInputException unexpected(String expected) {
        boolean lacksSpaceAfterColon =
                this instanceof ScalarNode scalar && scalar.text().matches("[^\\s:]+:\\S.*");
        return new InvalidInputException(
                ErrorCode.BAD_VALUE,
                span(),
                "expected " + expected + ", but found " + describe(),
                lacksSpaceAfterColon ? "put a space after the colon" : "write " + expected);
    }

    default InvalidInputException invalid(String cause, String hint) {
        return new InvalidInputException(ErrorCode.BAD_VALUE, span(), cause, hint);
    }
}
