package dev.horde.sbml;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.diagnostics.Span;
import java.io.StringReader;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import javax.xml.stream.Location;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;
import org.sbml.jsbml.Model;
import org.sbml.jsbml.SBMLDocument;
import org.sbml.jsbml.xml.stax.SBMLReader;

/**
 * Parses an SBML file, checks that Horde supports everything in it, and records the source position of each element.
 */
final class SbmlDocumentReader {
    static final String NAMESPACE = "http://www.sbml.org/sbml/";

    private static final int MAX_DEPTH = 400;
    private static final Pattern PACKAGE =
            Pattern.compile("https?://www\\.sbml\\.org/sbml/level3/version\\d+/(\\w+)/version\\d+");

    static final Set<String> NUMERIC_ATTRIBUTES =
            Set.of("value", "size", "initialAmount", "initialConcentration", "stoichiometry", "spatialDimensions");
    static final Set<String> BOOLEAN_ATTRIBUTES = Set.of(
            "constant",
            "boundaryCondition",
            "hasOnlySubstanceUnits",
            "fast",
            "persistent",
            "initialValue",
            "useValuesFromTriggerTime");

    private final Source source;
    private final DiagnosticCollector diagnostics;
    private final int[] lineStarts;
    private final Map<String, Span> spans = new HashMap<>();
    private final Model model;

    private SbmlDocumentReader(Source source, DiagnosticCollector diagnostics) {
        this.source = source;
        this.diagnostics = diagnostics;
        String text = CoreSbmlText.of(source.text());
        lineStarts = IntStream.rangeClosed(0, text.length())
                .filter(i -> i == 0 || text.charAt(i - 1) == '\n')
                .toArray();
        // Use the JDK's own parser, regardless of the class path, with DTDs and external entities disabled.
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        factory.setProperty(XMLInputFactory.IS_COALESCING, true);
        SBMLDocument parsed;
        try {
            validate(factory.createXMLStreamReader(new StringReader(text)));
            diagnostics.throwIfAny();
            parsed = parse(factory, factory.createXMLStreamReader(new StringReader(text)));
        } catch (XMLStreamException e) {
            int at = offset(e.getLocation());
            throw invalid(new Span(source, at, at), XmlErrors.cause(e));
        }
        if (!parsed.isSetModel()) {
            throw invalid(source.start(), "it holds no model");
        }
        model = parsed.getModel();
    }

    static SbmlDocumentReader read(Source source, DiagnosticCollector diagnostics) {
        return new SbmlDocumentReader(source, diagnostics);
    }

    private SBMLDocument parse(XMLInputFactory factory, XMLStreamReader xml) throws XMLStreamException {
        try {
            return new SBMLReader().readSBML(factory.createXMLEventReader(xml));
        } catch (RuntimeException e) {
            // JSBML's exceptions say nothing that a modeller could use, but the parser's position does.
            throw invalid(
                    tagSpan(xml), "an element that ends by here is misplaced, or has a value that it cannot have");
        }
    }

    static InvalidInputException invalid(Span span, String cause) {
        return invalid(span, cause, "export the model again, or check it with an SBML validator");
    }

    static InvalidInputException invalid(Span span, String cause, String hint) {
        return new InvalidInputException(ErrorCode.SBML, span, "this is not valid SBML: " + cause, hint);
    }

    Model model() {
        return model;
    }

    /** Returns the position of the element with this id, or the start of the file if there is none. */
    Span spanOf(String id) {
        return spans.getOrDefault(id, source.start());
    }

    private void validate(XMLStreamReader xml) throws XMLStreamException {
        int depth = 0;
        ElementChecks checks = new ElementChecks(diagnostics);
        StructureChecks structure = new StructureChecks(diagnostics);
        while (xml.hasNext()) {
            int kind = xml.next();
            if (kind == XMLStreamConstants.DTD) {
                int at = Math.max(0, source.text().indexOf("<!DOCTYPE"));
                throw new InvalidInputException(
                        ErrorCode.SBML,
                        new Span(source, at, at + 1),
                        "SBML has no DOCTYPE, and Horde reads no XML entities",
                        "remove it, and replace each entity with its text");
            } else if (kind == XMLStreamConstants.END_ELEMENT) {
                depth--;
                structure.end();
                diagnostics.attempt(checks::end);
            } else if (kind == XMLStreamConstants.CHARACTERS) {
                checks.text(xml.getText());
            } else if (kind == XMLStreamConstants.START_ELEMENT) {
                Span span = tagSpan(xml);
                InvalidInputException.throwIfPassed(
                        ++depth, MAX_DEPTH, "levels of nesting", span, "name some parts with assignment rules");
                diagnostics.attempt(() -> checks.start(xml, span));
                if (depth == 1) {
                    validateRoot(xml, span);
                } else {
                    validateElement(xml, span);
                }
                diagnostics.attempt(() -> structure.start(xml, span));
            }
        }
    }

    private void validateRoot(XMLStreamReader xml, Span span) {
        if (!xml.getLocalName().equals("sbml")) {
            throw invalid(span, "it starts with <" + xml.getLocalName() + ">, not <sbml>");
        }
        String level = xml.getAttributeValue(null, "level");
        if (!"2".equals(level) && !"3".equals(level)) {
            throw new InvalidInputException(
                    ErrorCode.SBML,
                    span,
                    "Horde reads SBML levels 2 and 3, but this is "
                            + (level == null ? "a file without a level" : "level " + level),
                    "export the model as level 3");
        }
        if (!String.valueOf(xml.getNamespaceURI()).startsWith(NAMESPACE)) {
            throw invalid(
                    span, "<sbml> lacks the xmlns of its level, such as http://www.sbml.org/sbml/level2/version4");
        }
        String version = xml.getAttributeValue(null, "version");
        if (version != null && !version.strip().matches("\\d{1,9}")) {
            throw invalid(span, "its version, '" + version + "', is not a whole number");
        }
        for (int i = 0; i < xml.getNamespaceCount(); i++) {
            validatePackage(xml.getNamespaceURI(i), span);
        }
    }

    private void validatePackage(@Nullable String namespace, Span span) {
        Matcher named = PACKAGE.matcher(String.valueOf(namespace));
        if (named.matches()) {
            throw unsupported(
                    span, "the SBML package '" + named.group(1) + "'", "export the model flattened, as core SBML");
        }
    }

    private void validateElement(XMLStreamReader xml, Span span) {
        validatePackage(xml.getNamespaceURI(), span);
        String name = xml.getLocalName();
        String id = xml.getAttributeValue(null, "id");
        if (id != null && !name.equals("localParameter") && !name.equals("unitDefinition")) {
            spans.putIfAbsent(id, span);
        }
        // JSBML silently ignores a value that it cannot parse, so the values are checked here.
        for (int i = 0; i < xml.getAttributeCount(); i++) {
            String attribute = xml.getAttributeLocalName(i);
            String value = xml.getAttributeValue(i).strip();
            boolean number = NUMERIC_ATTRIBUTES.contains(attribute);
            if ((number && !ElementChecks.NUMBER.matcher(value).matches())
                    || (BOOLEAN_ATTRIBUTES.contains(attribute) && !value.matches("true|false|0|1"))) {
                diagnostics.add(
                        ErrorCode.SBML,
                        span,
                        "in " + attribute + ", '" + value + "' is not " + (number ? "a number" : "true or false"),
                        number ? "write it as 0.5 or 5e-1" : "write one of them");
            }
        }
        diagnostics.attempt(() -> {
            if (name.equals("algebraicRule")) {
                throw unsupported(
                        span, "algebraic rules", "solve the rule for one variable, and make it an assignment rule");
            } else if (name.equals("reaction")
                    && List.of("true", "1")
                            .contains(String.valueOf(xml.getAttributeValue(null, "fast"))
                                    .strip())) {
                throw unsupported(span, "fast reactions", "remove fast=\"true\", and give the reaction a high rate");
            }
        });
    }

    private static InvalidInputException unsupported(Span span, String what, String hint) {
        return new InvalidInputException(ErrorCode.SBML, span, "Horde does not support " + what, hint);
    }

    /** Returns the span of the current tag. The parser's position is just after the tag. */
    private Span tagSpan(XMLStreamReader xml) {
        int end = offset(xml.getLocation());
        int from = Math.max(0, source.text().lastIndexOf('<', end - 1));
        return new Span(source, from, Math.max(from, end));
    }

    private int offset(@Nullable Location location) {
        if (location == null) {
            return 0;
        }
        int line = Math.min(Math.max(1, location.getLineNumber()), lineStarts.length);
        return Math.min(
                lineStarts[line - 1] + Math.max(0, location.getColumnNumber() - 1),
                source.text().length());
    }
}
