import dev.horde.api.Horde;
import dev.horde.api.InvalidSweepException;
import dev.horde.api.ScenarioResult;
import dev.horde.api.SweepResult;
import java.nio.file.Path;

/** Runs a sweep file in this process, and prints the statistics of each scenario's metrics. */
public class RunInProcess {
    public static void main(String[] args) throws InterruptedException {
        if (args.length != 1) {
            System.err.println("usage: RunInProcess SWEEP");
            System.exit(2);
        }
        try {
            print(Horde.inProcess().run(Path.of(args[0])));
        } catch (InvalidSweepException e) {
            System.err.println(e.getMessage());
            System.exit(2);
        }
    }

    private static void print(SweepResult result) {
        result.notes().forEach(note -> System.err.println("note: " + note));
        for (ScenarioResult scenario : result.scenarios()) {
            System.out.println(scenario.engine() + " " + scenario.caseName().orElse("") + scenario.sweptValues());
            scenario.metricNames().forEach(name -> System.out.println("  " + name + ": " + scenario.metric(name)));
            scenario.warnings().forEach(warning -> System.err.println("warning: " + warning));
            scenario.failureReason().ifPresent(reason -> System.out.println("  members failed: " + reason));
        }
    }
}
