package dev.horde.simulation;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.extension.ConditionEvaluationResult;
import org.junit.jupiter.api.extension.ExecutionCondition;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Marks a test that runs only if HORDE_SLOW_TESTS is set. Otherwise a line says that it was skipped. */
@Target(ElementType.METHOD)
@Retention(RetentionPolicy.RUNTIME)
@ExtendWith(Slow.Condition.class)
public @interface Slow {
    /** Decides whether the test runs. */
    final class Condition implements ExecutionCondition {
        @Override
        public ConditionEvaluationResult evaluateExecutionCondition(ExtensionContext context) {
            if (System.getenv("HORDE_SLOW_TESTS") != null) {
                return ConditionEvaluationResult.enabled("HORDE_SLOW_TESTS is set.");
            }
            String reason = context.getRequiredTestMethod().getName() + ", which is slow. HORDE_SLOW_TESTS=1 runs it.";
            System.out.println("SKIPPED: " + reason);
            return ConditionEvaluationResult.disabled(reason);
        }
    }
}
