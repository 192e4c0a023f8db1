package dev.horde.cli;

import dev.horde.cli.tables.Digest;
import dev.horde.cli.tables.OutputFolder;
import dev.horde.cli.tables.TableWriter;
import dev.horde.cli.terminal.Console;
import dev.horde.cli.terminal.ProgressBar;
import dev.horde.client.error.HordeException;
import dev.horde.client.internal.Follower;
import dev.horde.client.internal.ResultRecords;
import dev.horde.schemas.avro.SweepState;
import dev.horde.schemas.avro.SweepStatus;
import dev.horde.simulation.input.Numbers;
import dev.horde.simulation.run.Listener;
import dev.horde.simulation.stats.Statistics;
import dev.horde.simulation.sweep.Sweep;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;

/** Takes a sweep's results as they come: shows the progress, writes the tables, and ends with a summary. */
final class Recording implements Listener, AutoCloseable {
    private final Sweep sweep;
    private final OutputFolder folder;
    private final Console console;
    private final TableWriter tables;
    private final Digest digest;
    private final ProgressBar bar;

    Recording(Sweep sweep, OutputFolder folder, Console console) throws IOException {
        this.sweep = sweep;
        this.folder = folder;
        this.console = console;
        tables = new TableWriter(sweep, folder);
        digest = new Digest(sweep);
        bar = new ProgressBar(console, sweep.totalMembers());
    }

    @Override
    public void progress(long members) {
        bar.set(members);
    }

    @Override
    public void result(int scenario, Statistics statistics) {
        try {
            tables.add(scenario, statistics);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        digest.add(scenario, statistics);
    }

    /** Takes the results from Kafka. {@code whileWaiting} hears, several times a second, how long the job has been silent. */
    void follow(Follower follower, Follower.Patience patience, Consumer<Duration> whileWaiting) {
        Consumer<SweepStatus> status = now -> {
            if (now.getState() != SweepState.QUEUED) {
                progress(now.getMembersDone());
            }
        };
        follower.follow(
                new Follower.Observer(
                        ResultRecords.joining(sweep.experiment(), this::result), part -> {}, status, whileWaiting),
                patience);
    }

    /** Puts the files in place and prints the summary. Gives the exit status. */
    int finish(String timing) throws IOException {
        boolean whole = digest.scenarios() == sweep.size();
        String cancelled = "The sweep was cancelled after " + Numbers.grouped(digest.scenarios()) + " of its "
                + Numbers.counted(sweep.size(), "scenario") + ".";
        if (!whole && folder.holdsResult()) {
            throw new HordeException(cancelled + " " + folder.path()
                    + " holds a finished result, which is kept; name another folder with --out.");
        }
        tables.finish(whole);
        tables.close();
        List<String> files = folder.publish(OutputFolder.RESULT);
        bar.close();
        digest.print(console, timing);
        console.out().println("Wrote " + folder.path() + File.separator + ": " + String.join(", ", files));
        if (!whole) {
            console.say(cancelled + " The tables hold those.");
        }
        return !whole ? Exit.FAILED : digest.failed() > 0 ? Exit.MEMBERS_FAILED : Exit.DONE;
    }

    @Override
    public void close() throws IOException {
        bar.close();
        tables.close();
    }
}
