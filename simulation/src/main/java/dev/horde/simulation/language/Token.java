package dev.horde.simulation.language;

/** A token of an expression, with its offsets into the text. */
record Token(Type type, String text, int from, int to) {
    enum Type {
        NUMBER,
        /** An ISO date. The token's text is the time that it stands for. */
        DATE,
        NAME,
        /** The text between the square brackets after a name. */
        INDICES,
        OPERATOR,
        END
    }

    boolean is(String word) {
        return (type == Type.OPERATOR || type == Type.NAME) && text.equals(word);
    }
}
