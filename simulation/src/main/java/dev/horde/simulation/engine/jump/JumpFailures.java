package dev.horde.simulation.engine.jump;

import dev.horde.simulation.diagnostics.NumberText;

/** The details of the ways in which a member of a jump engine can fail. */
final class JumpFailures {
    private JumpFailures() {}

    static String outOfSteps(int maxSteps, boolean leaps) {
        return NumberText.grouped(maxSteps) + " steps are used up; "
                + (leaps ? "raise tau-leap.max_steps" : "use tau-leap, or raise ssa.max_steps");
    }

    static String tooMany(String compartment) {
        return compartment + " is past 2^53, too many to count";
    }
}
