package dev.horde.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.horde.output.files.Directories;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Dimension;

/** Tests the report and the live page in a browser, and the server's access checks, against a real 'horde up'. */
class PagesIT {
    private static final String MARKUP = "</script><img src=x onerror=alert(1)>";
    private static final String DECAY = """
        name: "%s"
        model: {compartments: {X: 1000}, parameters: {k: 0.5}, flows: {decay: X -> @ k * X}}
        engine: ssa
        time: {end: 4, every: 1}
        members: 500
        """.formatted(MARKUP);

    private static final String GROUPS = """
        model:
          strata: {place: 25, age: [young, "%s"]}
          compartments:
            X[place, age]: 10
          inputs:
            rate: {at: [0, 2026-11-08], values: [0.1, 0.2]}
          flows:
            decay[place, age]: X[place, age] -> @ rate * X[place, age]
        engine: ssa
        time: {start: 2026-11-01, end: 21, every: 7}
        members: 20
        metrics: {grew: final(sum(X)) > 500}
        """.formatted(MARKUP);

    @TempDir
    static Path folder;

    private static Process upProcess;
    private static URI page;

    @BeforeAll
    static void start() throws Exception {
        upProcess = CliDriver.start(
                folder.resolve("up.log"), List.of(CliDriver.QUICK_START), "up", "--data", folder.resolve("data"));
        page = awaitPageAddress(folder.resolve("up.log"));
    }

    private static URI awaitPageAddress(Path log) throws Exception {
        CliDriver.await(() -> Files.readString(log).contains("Ctrl-C"));
        return URI.create(Files.readString(log).replaceFirst("(?s).*Live page: +([^#\\s]+).*", "$1"));
    }

    @AfterAll
    static void stop() throws InterruptedException {
        upProcess.destroy();
        upProcess.waitFor();
    }

    private static void assertTooltipShowsTheMean(String tooltip, Path series) throws IOException {
        Matcher shown = Pattern.compile("(?s)time = 2\\n.*?(\\d+\\.\\d+)").matcher(tooltip);
        assertThat(shown.find()).as(tooltip).isTrue();
        assertThat(Double.parseDouble(shown.group(1)))
                .isCloseTo(CliDriver.number(series, "mean", "time=2"), within(0.001));
    }

    @Test
    void anAxisThatReachesAMillionIsLabelledWithExponents() throws Exception {
        try (Browser browser = new Browser(folder)) {
            browser.driver.get(page.toString());
            browser.find("#verdict p");
            String labels = "return axisOptions('y', null, false, 1).values(null, arguments[0])";
            assertThat(browser.driver.executeScript(labels, List.of(0, 500_000, 1_500_000)))
                    .isEqualTo(List.of("0", "5e5", "1.5e6"));
            assertThat(browser.driver.executeScript(labels, List.of(0, 500_000)))
                    .isEqualTo(List.of("0", "500000"));
        }
    }

    @Test
    void aSweepIsEditedSubmittedWatchedAndDownloadedAndAnotherIsCancelled() throws Exception {
        try (Browser browser = new Browser(folder)) {
            browser.driver.get(page.toString());
            browser.find("#verdict p");
            assertThat(browser.find("#dashboard[href]").getAttribute("href")).startsWith("http://127.0.0.1:");
            browser.type("#text", DECAY.replace("k * X", "kk * X"));
            assertThat(browser.find(".mistake").getText()).contains("Line 2", "did you mean 'k'?");
            assertThat(browser.find("#lines .wrong").getText()).isEqualTo("2");

            browser.type("#text", DECAY);
            browser.find("#submit").click();
            assertThat(browser.find("#report[data-ended=true]:has(.u-over) h1").getText())
                    .isEqualTo(MARKUP);
            String tooltip = browser.hoverTooltip();
            browser.find(".download:not([hidden])").click();
            CliDriver.await(() -> Directories.list(folder).stream()
                    .anyMatch(file -> file.toString().endsWith(".zip")));
            Path zip = Directories.list(folder).stream()
                    .filter(file -> file.toString().endsWith(".zip"))
                    .findFirst()
                    .orElseThrow();
            try (FileSystem files = FileSystems.newFileSystem(zip)) {
                assertTooltipShowsTheMean(
                        tooltip, files.getPath(zip.getFileName().toString().replace(".zip", ""), "series.csv"));
            }

            browser.type("#text", CliDriver.boardingSchoolSweep(2, 500_000_000));
            browser.find("#submit").click();
            browser.find("#report[data-ended=false] .u-over");
            browser.saveScreenshot("live");
            browser.find(".cancel:not([hidden])").click();
            CliDriver.await(() -> browser.texts(".state").contains("cancelled"));
            assertThat(browser.findAll("img")).isEmpty();
        }
    }

    @Test
    void theReportShowsTheTablesNumbersAndSavesAFigure() throws Exception {
        try (Browser browser = new Browser(folder)) {
            Path out = folder.resolve("report");
            CliDriver.run("run", Files.writeString(folder.resolve("decay.yaml"), DECAY), "--direct", "--out", out)
                    .expectStatus(0);
            browser.driver.get(out.resolve("report.html").toUri().toString());
            assertThat(browser.find("h1").getText()).isEqualTo(MARKUP);
            assertTooltipShowsTheMean(browser.hoverTooltip(), out.resolve("series.csv"));
            browser.find("figure button").click();
            CliDriver.await(() -> Files.exists(folder.resolve("X.png")));
            Files.copy(folder.resolve("X.png"), Path.of("target", "saved.png"), StandardCopyOption.REPLACE_EXISTING);
        }
    }

    @Test
    void aReportHasPanelsByStratumInputsDatesProportionsAndADiagram() throws Exception {
        try (Browser browser = new Browser(folder)) {
            Path out = folder.resolve("groups");
            CliDriver.run("run", Files.writeString(folder.resolve("groups.yaml"), GROUPS), "--direct", "--out", out)
                    .expectStatus(0);
            browser.driver.get(out.resolve("report.html").toUri().toString());
            assertThat(browser.hoverTooltip()).contains("from 2026-11-08 (time = 7)", "rate (input) = 0.2");
            assertThat(browser.texts(".facet > h3")).containsExactly("X by place (20 of 25)");
            assertThat(browser.texts(".facet .legend span")).containsExactly("age young", "age " + MARKUP);

            browser.find("[name=groupsFind]").sendKeys("7, 25\n");
            assertThat(browser.texts(".panels h3")).containsExactly("place 7", "place 25");
            browser.choose("groupsPanels", "age");
            assertThat(browser.texts(".panels h3")).containsExactly("young", MARKUP);

            // No member of 20 has the value 1, so Wilson's interval ends at z^2 / (20 + z^2).
            assertThat(browser.texts("tbody td")).containsExactly("grew", "0", "0", "0.161125");
            browser.find(".diagram svg");
            assertThat(browser.texts(".diagram text")).containsExactly("decay", "X", "[place, age]");
            assertThat(browser.findAll("img")).isEmpty();

            String labels = """
                const calendar = {startDay: Date.UTC(2026, 10, 1) / 864e5, daysPerUnit: 7};
                return dateTickLabels(calendar, dateTicks(calendar, 0, arguments[0], 4), " ").join()""";
            assertThat(browser.driver.executeScript(labels, 2)).isEqualTo("1 Nov 2026,8 Nov,15 Nov");
            assertThat(browser.driver.executeScript(labels, 15)).isEqualTo("Nov 2026,Dec,Jan 2027,Feb");
            assertThat(browser.driver.executeScript(labels, 200)).isEqualTo("2027,2028,2029,2030");
        }
    }

    @Test
    void everyKindOfReportFitsANarrowScreenAndItsControlsWork() throws Exception {
        CliDriver.skipUnlessSlow("the test of every report on a narrow screen");
        try (Browser browser = new Browser(folder)) {
            browser.driver.manage().window().setSize(new Dimension(420, 1500));
            Path engines = Files.writeString(
                    folder.resolve("engines.yaml"),
                    ReproducibilityIT.ALL_ENGINES.replace("members: 270", "members: 4"));
            Path grid = Files.writeString(
                    folder.resolve("grid.yaml"),
                    DECAY.replace("ssa", "ode").replace("X: 1000}, parameters: {", "X: n}, parameters: {n: 1, ")
                            + "sweep: {k: {from: 0, to: 1, count: 100}, n: {from: 1, to: 100, step: 1}}\n"
                            + "metrics: {left: final(X)}");
            Path groups = Files.writeString(folder.resolve("narrow.yaml"), GROUPS);
            for (List<?> command : List.of(
                    List.of("run", engines, "--direct"),
                    List.of("run", grid, "--direct"),
                    List.of("run", groups, "--direct"),
                    List.of("replay", groups, "--scenario", 0, "--member", 0),
                    List.of("run", "../examples/vaccination.yaml", "--direct", "--members", 20),
                    List.of("run", "../examples/sensitivity.yaml", "--direct", "--members", 50),
                    List.of("replay", engines, "--scenario", 8, "--member", 0),
                    List.of("analyze", "../examples/stability.yaml"))) {
                Path out = Files.createTempDirectory(folder, "kind");
                CliDriver.run(Stream.concat(command.stream(), Stream.of("--out", out))
                                .toArray())
                        .expectStatus(0);
                browser.driver.get(out.resolve("report.html").toUri().toString());
                browser.find("canvas");
                assertThat(browser.driver.executeScript("return document.documentElement.scrollWidth <= innerWidth"))
                        .as("%s fits", command)
                        .isEqualTo(true);
                browser.driver.executeScript("""
                    const controls = () =>
                      document.querySelectorAll('.controls select, .controls input[type=checkbox]');
                    for (let i = 0; i < controls().length; i++) {
                      const control = controls()[i];
                      Object.assign(control,
                        control.options ? {selectedIndex: control.options.length - 1} : {checked: true});
                      control.dispatchEvent(new Event('change'));
                    }""");
                assertThat(browser.findAll("canvas")).isNotEmpty();
            }
            browser.saveScreenshot("narrow");
        }
    }

    @Test
    void theServerRejectsOtherHostsOtherOriginsLargeBodiesAndFilePaths() throws IOException {
        String ownHost = "Host: " + page.getAuthority();
        assertThat(sendRequest(page, "GET /", "", ownHost)).startsWith("HTTP/1.1 200");
        assertThat(sendRequest(page, "GET /api/sweeps", "", "Host: rebound.example"))
                .startsWith("HTTP/1.1 403");
        assertThat(sendRequest(page, "POST /api/sweeps", DECAY, ownHost, "Origin: http://other.example"))
                .startsWith("HTTP/1.1 403");
        assertThat(sendRequest(page, "POST /api/check", "#".repeat((2 << 20) + 1), ownHost))
                .startsWith("HTTP/1.1 413");
        Path model = Files.writeString(folder.resolve("model.yaml"), "compartments: {X: 1}");
        assertThat(sendRequest(page, "POST /api/sweeps", "model: " + model + "\ntime: {end: 1}", ownHost))
                .contains("cannot name a file");
        assertThat(sendRequest(page, "GET /api/examples/../../../log4j2.properties", "", ownHost))
                .startsWith("HTTP/1.1 400");
    }

    @Test
    void listeningOnOtherAddressesNeedsATokenThatRequestsMustSend() throws Exception {
        assertThat(CliDriver.run("serve", "--listen", "0.0.0.0", "--data", folder.resolve("data"))
                        .expectStatus(2)
                        .err())
                .contains("--token-file");
        String token = "0123456789abcdef0123";
        Path log = folder.resolve("serve.log");
        Process serve = CliDriver.start(
                log,
                List.of(CliDriver.QUICK_START),
                "serve",
                "--data",
                folder.resolve("data"),
                "--token-file",
                Files.writeString(folder.resolve("token"), token + "\n"));
        try {
            URI serverWithToken = awaitPageAddress(log);
            assertThat(sendRequest(serverWithToken, "GET /api/sweeps", "", "Host: horde.example"))
                    .startsWith("HTTP/1.1 401");
            assertThat(sendRequest(
                            serverWithToken,
                            "GET /api/sweeps",
                            "",
                            "Host: horde.example",
                            "Authorization: Bearer " + token))
                    .startsWith("HTTP/1.1 200");
            assertThat(log).content().doesNotContain(token);
        } finally {
            serve.destroy();
        }
    }

    /** Sends a raw HTTP request, because Java's HTTP client sets the Host header itself. */
    private static String sendRequest(URI server, String request, String body, String... headers) throws IOException {
        try (Socket socket = new Socket(InetAddress.getByName(server.getHost()), server.getPort())) {
            socket.getOutputStream()
                    .write((request + " HTTP/1.1\r\nConnection: close\r\nContent-Length: " + body.length() + "\r\n"
                                    + String.join("\r\n", headers) + "\r\n\r\n" + body)
                            .getBytes(UTF_8));
            return new String(socket.getInputStream().readAllBytes(), UTF_8);
        }
    }
}
