package dev.horde.cli;

import static java.util.Objects.requireNonNull;

import dev.horde.client.error.HordeException;
import dev.horde.client.error.RefusedException;
import dev.horde.output.files.InvalidOutputException;
import dev.horde.output.report.ReportPage;
import dev.horde.output.terminal.Console;
import dev.horde.simulation.codegen.CompilerPreloader;
import dev.horde.simulation.diagnostics.Diagnostic;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.io.SystemErrors;
import dev.horde.simulation.sweep.Version;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.ClosedByInterruptException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/**
 * The entry point of the {@code horde} command. It parses the command line, runs the command, and turns any failure
 * into a message and an exit status.
 */
@Command(
        name = "horde",
        description = "Runs ensembles of a compartment model, through Kafka and Flink or in this process.",
        synopsisSubcommandLabel = "COMMAND",
        footer = {
            "%nExamples:",
            "  horde init",
            "  horde run sweep.yaml",
            "  horde run --help",
            "%nExit status: 0 done; 1 something else failed; 2 input refused;",
            "3 done, but some members failed."
        })
public final class Main {
    /** This is longer than Kafka and Flink should ever take to stop. */
    private static final Duration SHUTDOWN_TIMEOUT = Duration.ofSeconds(60);

    private static final Set<String> SIMULATING_COMMANDS = Set.of("run", "fit", "forecast", "replay");

    private static final Map<String, Supplier<HordeCommand>> COMMANDS = new LinkedHashMap<>();

    static {
        COMMANDS.put("init", () -> new InitCommand());
        COMMANDS.put("examples", () -> new ExamplesCommand());
        COMMANDS.put("run", () -> new RunCommand());
        COMMANDS.put("check", () -> new CheckCommand());
        COMMANDS.put("replay", () -> new ReplayCommand());
        COMMANDS.put("analyze", () -> new AnalyzeCommand());
        COMMANDS.put("fit", () -> new FitCommand());
        COMMANDS.put("forecast", () -> new ForecastCommand());
        COMMANDS.put("score", () -> new ScoreCommand());
        COMMANDS.put("up", () -> new UpCommand());
        COMMANDS.put("submit", () -> new SubmitCommand());
        COMMANDS.put("status", () -> new StatusCommand());
        COMMANDS.put("watch", () -> new WatchCommand());
        COMMANDS.put("results", () -> new ResultsCommand());
        COMMANDS.put("cancel", () -> new CancelCommand());
        COMMANDS.put("serve", () -> new ServeCommand());
        COMMANDS.put("topics", () -> new TopicsCommand());
        COMMANDS.put("completion", () -> new CompletionCommand(() -> commandLine()));
    }

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            description = "Show this help.")
    boolean help;

    @Option(
            names = {"-V", "--version"},
            versionHelp = true,
            description = "Show the version.")
    boolean version;

    private Main() {}

    public static void main(String[] args) {
        if (args.length > 0 && SIMULATING_COMMANDS.contains(args[0])) {
            preload();
        }
        Thread main = Thread.currentThread();
        CountDownLatch finished = new CountDownLatch(1);
        // Turn Ctrl-C into an interrupt, so that the command can clean up before the JVM exits.
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            try {
                if (finished.getCount() > 0) {
                    main.interrupt();
                    finished.await(SHUTDOWN_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
                }
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
        }));
        int status = run(Console.standard(), args);
        finished.countDown();
        if (status != ExitCode.INTERRUPTED) {
            System.exit(status);
        }
    }

    /** Prepares the compiler and the report on another thread, while this one reads the command line and the sweep. */
    private static void preload() {
        Runnable compiler = new CompilerPreloader();
        Thread thread = new Thread(
                () -> {
                    compiler.run();
                    ReportPage.preload();
                },
                "horde-preload");
        thread.setDaemon(true);
        thread.start();
    }

    private static CommandLine commandLine(String... args) {
        CommandLine line = new CommandLine(new Main());
        // Reading a command's annotations is slow, so only the requested command is registered.
        boolean named = args.length > 0 && COMMANDS.containsKey(args[0]);
        COMMANDS.forEach((name, command) -> {
            if (!named || name.equals(args[0])) {
                line.addSubcommand(name, command.get());
            }
        });
        return line.setExpandAtFiles(false).setOverwrittenOptionsAllowed(true);
    }

    /** Runs a command line, and returns the exit status. */
    public static int run(Console console, String... args) {
        CommandLine line = commandLine(args);
        try {
            CommandLine.ParseResult parsed = line.parseArgs(args);
            CommandLine chosen =
                    parsed.hasSubcommand() ? parsed.subcommand().commandSpec().commandLine() : line;
            if (line.isVersionHelpRequested()) {
                console.out().println("horde " + Version.NUMBER);
                return ExitCode.DONE;
            }
            if (chosen.isUsageHelpRequested() || line.isUsageHelpRequested() || !parsed.hasSubcommand()) {
                chosen.usage(console.out(), CommandLine.Help.Ansi.OFF);
                return ExitCode.DONE;
            }
            return execute(chosen.getCommand(), console);
        } catch (CommandLine.ParameterException e) {
            console.printMessage(Diagnostic.sanitize(String.valueOf(e.getMessage())));
            CommandLine.UnmatchedArgumentException.printSuggestions(e, console.err());
            console.printMessage("See '" + e.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
            return ExitCode.INVALID_INPUT;
        }
    }

    private static int execute(HordeCommand command, Console console) {
        try {
            int status = command.run(console);
            LogSetup.deleteTemporaryLog();
            return status;
        } catch (InvalidInputException | InvalidOutputException | RefusedException e) {
            console.printMessage(String.valueOf(e.getMessage()));
            return ExitCode.INVALID_INPUT;
        } catch (InterruptedException | CancellationException | ClosedByInterruptException e) {
            console.printMessage(command.interruptMessage());
            return ExitCode.INTERRUPTED;
        } catch (HordeException e) {
            console.printMessage(e.getMessage() + LogSetup.hint());
        } catch (IOException e) {
            console.printMessage("Cannot read or write a file: " + SystemErrors.explain(e));
        } catch (UncheckedIOException e) {
            if (e.getCause() instanceof ClosedByInterruptException) {
                console.printMessage(command.interruptMessage());
                return ExitCode.INTERRUPTED;
            }
            console.printMessage("Cannot read or write a file: " + SystemErrors.explain(requireNonNull(e.getCause())));
        } catch (OutOfMemoryError e) {
            console.printMessage("Out of memory. Give Java more memory, for example with JAVA_OPTS=-Xmx8g,"
                    + " or ask for fewer outputs or quantiles.");
        } catch (RuntimeException | Error e) {
            console.printMessage("This is a bug in Horde; please report it with the lines below." + LogSetup.hint());
            e.printStackTrace(console.err());
        }
        return ExitCode.FAILED;
    }
}
