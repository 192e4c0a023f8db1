package dev.horde.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.logging.Level;
import java.util.regex.Pattern;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LoggingPreferences;

/**
 * A headless Chromium browser. Closing it asserts that no page logged a warning or an error, or sent a request to any
 * host except 127.0.0.1.
 */
final class Browser implements AutoCloseable {
    private static final File CHROMIUM = new File("/usr/bin/chromium");
    private static final File DRIVER = new File("/usr/bin/chromedriver");
    private static final Pattern REQUEST = Pattern.compile("\"url\":\"((?:https?|wss?)://[^\"]*)");

    final ChromeDriver driver;

    Browser(Path downloads) {
        CliDriver.skipUnless(
                CHROMIUM.exists() && DRIVER.exists(),
                "the pages in a browser, which needs chromium and chromedriver in /usr/bin.");
        LoggingPreferences logs = new LoggingPreferences();
        logs.enable("browser", Level.WARNING);
        logs.enable("performance", Level.ALL);
        ChromeOptions options = new ChromeOptions()
                .setBinary(CHROMIUM)
                .addArguments(
                        "--headless=new",
                        "--no-sandbox",
                        "--disable-dev-shm-usage",
                        "--window-size=1300,1500",
                        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
        options.setExperimentalOption("prefs", Map.of("download.default_directory", downloads.toString()));
        options.setCapability("goog:loggingPrefs", logs);
        driver = new ChromeDriver(
                new ChromeDriverService.Builder().usingDriverExecutable(DRIVER).build(), options);
    }

    /** Waits until an element matches the CSS selector, and returns it. */
    WebElement find(String selector) throws Exception {
        CliDriver.await(() -> !findAll(selector).isEmpty());
        return driver.findElement(By.cssSelector(selector));
    }

    List<WebElement> findAll(String selector) {
        return driver.findElements(By.cssSelector(selector));
    }

    List<String> texts(String selector) {
        return findAll(selector).stream().map(WebElement::getText).toList();
    }

    /** Chooses the option with this text in the menu with this name. */
    void choose(String menu, String option) {
        findAll("[name=" + menu + "] option").stream()
                .filter(item -> item.getText().equals(option))
                .findFirst()
                .orElseThrow()
                .click();
    }

    void type(String selector, String text) throws Exception {
        driver.executeScript(
                "arguments[0].value = arguments[1]; arguments[0].dispatchEvent(new Event('input'))",
                find(selector),
                text);
    }

    /** Moves the pointer to the middle of the first chart, and returns the text of its tooltip. */
    String hoverTooltip() throws Exception {
        WebElement plot = find(".u-over");
        driver.executeScript("arguments[0].scrollIntoView({block: 'center'})", plot);
        new Actions(driver).moveToElement(plot, -5, 0).moveToElement(plot).perform();
        return find(".tip:not([hidden])").getText();
    }

    /** Saves a screenshot in the build folder, for a person to look at. */
    void saveScreenshot(String name) throws IOException {
        Files.write(Path.of("target", name + ".png"), driver.getScreenshotAs(OutputType.BYTES));
    }

    @Override
    public void close() {
        try {
            assertThat(driver.manage().logs().get("browser").getAll()).isEmpty();
            assertThat(driver.manage().logs().get("performance").getAll().stream()
                            .map(LogEntry::getMessage)
                            .filter(message -> message.contains("Network.requestWillBeSent\""))
                            .flatMap(message -> REQUEST.matcher(message).results())
                            .map(match -> match.group(1)))
                    .allMatch(url -> url.startsWith("http://127.0.0.1:"));
        } finally {
            driver.quit();
        }
    }
}
