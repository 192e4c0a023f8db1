package dev.horde.simulation.language;

/** A word of an expression, at offsets into its text. */
record Token(Type type, String text, int from, int to) {
    enum Type {
        NUMBER,
        NAME,
        /** What stands between the square brackets after a name. */
        INDICES,
        SIGN,
        END
    }

    boolean is(String word) {
        return (type == Type.SIGN || type == Type.NAME) && text.equals(word);
    }
}
