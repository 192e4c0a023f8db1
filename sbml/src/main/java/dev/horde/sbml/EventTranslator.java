package dev.horde.sbml;

import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.sbml.jsbml.ASTNode;
import org.sbml.jsbml.Event;
import org.sbml.jsbml.EventAssignment;
import org.sbml.jsbml.Trigger;

/** Translates SBML events into Horde events. */
final class EventTranslator {
    private final RuntimeContext runtime;
    private final EvaluationContext.Translation translation;

    EventTranslator(RuntimeContext runtime) {
        this.runtime = runtime;
        translation = runtime.translation;
    }

    List<Node> translateAll() {
        List<Event> events = translation.document().model().getListOfEvents().stream()
                .filter(event -> event.isSetTrigger() && event.getTrigger().isSetMath())
                .toList();
        return IntStream.range(0, events.size())
                .<Node>mapToObj(i -> translate(
                        events.get(i),
                        events.get(i).isSetId() ? events.get(i).getId() : "event" + (i + 1),
                        events.size() == 1))
                .toList();
    }

    private MappingNode translate(Event event, String id, boolean isOnlyEvent) {
        Span span = translation.document().spanOf(id);
        Trigger trigger = event.getTrigger();
        boolean level3 = event.getLevel() > 2;
        MappingNode empty = new MappingNode(List.of(), span);
        MappingNode translated = empty.with("name", id)
                .with("when", runtime.translate(trigger.getMath(), span).text());
        translated = level3 && !trigger.getInitialValue() ? translated : translated.with("at_start", "false");
        translated = level3 && !trigger.getPersistent() ? translated.with("persistent", "false") : translated;
        translated =
                with(translated, "delay", event.isSetDelay() ? event.getDelay().getMath() : null);
        translated = with(
                translated,
                "priority",
                event.isSetPriority() ? event.getPriority().getMath() : null);

        boolean usesTriggerTimeValues = (!event.isSetUseValuesFromTriggerTime() || event.getUseValuesFromTriggerTime())
                && (translated.has("delay") || !isOnlyEvent);
        MappingNode remember = empty;
        Map<String, ExpressionText> values = new LinkedHashMap<>();
        for (EventAssignment assignment : event.getListOfEventAssignments()) {
            if (assignment.isSetMath()) {
                ExpressionText value = runtime.translate(assignment.getMath(), span);
                if (usesTriggerTimeValues && !assignment.getMath().isNumber()) {
                    String name = translation.symbols().name(id, assignment.getVariable());
                    remember = remember.with(name, value.text());
                    value = translation.builder().parameter(name, 0, span);
                }
                values.put(assignment.getVariable(), value);
            }
        }
        return (remember.entries().isEmpty() ? translated : translated.with("remember", remember))
                .with("set", assignments(values, empty));
    }

    private MappingNode assignments(Map<String, ExpressionText> values, MappingNode empty) {
        EvaluationContext after = new EvaluationContext(translation) {
            @Override
            ExpressionText value(SbmlSymbol symbol) {
                return Optional.ofNullable(values.get(symbol.id()))
                        .or(() -> symbol.assignmentRule().map(math -> translate(math, empty.span())))
                        .orElseGet(() -> runtime.value(symbol));
            }
        };
        MappingNode set = empty;
        for (SbmlSymbol symbol : translation.symbols().all()) {
            ExpressionText value = values.get(symbol.id());
            if (value != null && RuntimeContext.isAmount(symbol)) {
                value = value.times(runtime.volume(symbol));
            } else if (symbol.rateRule().isPresent()
                    && runtime.concentrationCompartment(symbol).isPresent()
                    && !after.volume(symbol).equals(runtime.volume(symbol))) {
                // This species is stored as a concentration, but a change of volume must preserve its amount.
                value = (value == null ? runtime.value(symbol) : value)
                        .times(runtime.volume(symbol).dividedBy(after.volume(symbol)));
            }
            set = value == null ? set : set.with(runtime.stateName(symbol), value.text());
        }
        return set;
    }

    private MappingNode with(MappingNode event, String key, @Nullable ASTNode math) {
        return math == null
                ? event
                : event.with(key, runtime.translate(math, event.span()).text());
    }
}
