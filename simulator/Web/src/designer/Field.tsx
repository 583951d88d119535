import { useState } from "preact/hooks";
import { DayShape, dayShapeOf, isDayList, isDayShape } from "./DayShape";
import { parseValue, type Value } from "./draft";
import { type FieldProps, useEditor } from "./editor";
import { ChoiceBox, FileBox, Frame, TextBox, YamlBox } from "./Inputs";
import { fitsRows, Rows } from "./Rows";
import { alternativesOf, kindOf, type Schema, type Shape, shapeOf } from "./schema";
import { Pairs } from "./Pairs";
import { Group, Items, Keys } from "./Structures";

const DRAWN: Schema = { type: "object", "x-kind": "drawn" };

const FORMS: Record<string, string> = {
    number: "One number",
    drawn: "Draw a day",
    schedule: "By time, day or season",
    list: "A list",
    file: "A file",
    choice: "Built in",
    map: "In detail",
    pairs: "A table",
};

const shapeOfValue = (value: Value): Shape => (Array.isArray(value) ? "list" : value instanceof Map ? "map" : "text");

/** Whether a control for the schema can show all of a value. */
const holds = (schema: Schema, value: Value | undefined) => !value || shapeOf(schema) === shapeOfValue(value);

/** How well an alternative suits a value; the best one is shown. */
function suitability(schema: Schema, value: Value): number {
    if (!holds(schema, value)) return 0;
    const kind = kindOf(schema);
    if (kind === "drawn") return isDayShape(value) ? 4 : 0;
    if (value instanceof Map && schema.properties) {
        return [...value.keys()].some((key) => Object.hasOwn(schema.properties ?? {}, key)) ? 3 : 1;
    }
    if (typeof value !== "string") return 2;
    if (kind === "number") return Number.isNaN(Number(value)) ? 1 : 3;
    return schema.enum ? (schema.enum.includes(value) ? 3 : 1) : 2;
}

/** What a value becomes when the user picks another form for it. */
function converted(form: Schema, old: Value | undefined, presets: Record<string, unknown> = {}): Value | undefined {
    const number = typeof old === "string" && old !== "" && !Number.isNaN(Number(old)) ? old : undefined;
    if (form === DRAWN) return dayShapeOf(old);
    if (kindOf(form) === "schedule") return isDayShape(old) ? old : new Map([["00:00", number ?? "0"]]);
    if (kindOf(form) === "list" && number && form.items && shapeOf(form.items) === "text") return [number];
    const preset = Object.entries(presets).find(([name]) => name === old)?.[1] ?? Object.values(presets)[0];
    return kindOf(form) === "list" && preset ? parseValue(JSON.stringify(preset)) : undefined;
}

/** The unit that a label or description names, for the scale of a drawn day. */
const unitOf = ({ label, schema }: FieldProps) =>
    /\b(per kWh|kW|W\/m²|m\/s)(?!\w)|°C/.exec(`${label} ${schema.description ?? ""}`)?.[0] ?? "";

/** A value that can be written in several forms, such as a series. */
function Alternatives(props: FieldProps) {
    const { schema, path, label } = props;
    const { draft, edit, presets } = useEditor();
    const value = draft.get(path);
    const forms = alternativesOf(schema).flatMap((form) => (kindOf(form) === "schedule" ? [DRAWN, form] : [form]));
    const [picked, setPicked] = useState<number>();
    const scores = forms.map((form) => (value ? suitability(form, value) : form === DRAWN ? 0 : 1));
    // What the user picked stays while they type a value that another form would suit better.
    const index = picked !== undefined && scores[picked] ? picked : scores.indexOf(Math.max(...scores));
    const form = { ...forms[index], description: schema.description, default: schema.default };

    function pick(next: number) {
        setPicked(next);
        const replacement = converted(forms[next] ?? {}, value, presets[path.at(-1) ?? ""]);
        edit((now) => (replacement === undefined ? now.remove(path) : now.set(path, replacement)));
    }

    const switcher = (
        <select
            class="form"
            aria-label={`Form of ${label}`}
            value={index}
            onChange={(event) => pick(Number(event.currentTarget.value))}
        >
            {forms.map((one, at) => (
                <option value={at}>{one.items?.properties ? "Own table" : (FORMS[kindOf(one)] ?? "Text")}</option>
            ))}
        </select>
    );
    const inner =
        kindOf(form) === "schedule" ? { ...form, additionalProperties: { ...schema, description: undefined } } : form;
    return (
        <div
            class={isWide(form) ? "alternatives wide" : "alternatives"}
            onInput={() => setPicked((last) => last ?? index)}
        >
            {switcher}
            <Field {...props} schema={inner} />
        </div>
    );
}

const isWide = (schema: Schema) => shapeOf(schema) === "map" || shapeOf(schema) === "list";

/** The control that the schema asks for. A value that it could not show whole gets a line of YAML instead. */
export function Field(props: FieldProps) {
    const { schema, path } = props;
    const value = useEditor().draft.get(path);
    if (schema.anyOf) return <Alternatives {...props} />;

    const kind = shapeOf(schema) && holds(schema, value) ? kindOf(schema) : "any";
    switch (kind) {
        case "any":
            return (
                <Frame {...props} wide={typeof value === "object"}>
                    {(ties) => <YamlBox path={path} ties={ties} />}
                </Frame>
            );
        case "map":
        case "tagged":
            return (
                <Group {...props}>
                    <Keys schema={schema} path={path} />
                </Group>
            );
        case "pairs":
        case "schedule":
            return (
                <Group {...props} open>
                    <Pairs {...props} />
                </Group>
            );
        case "drawn":
            return (
                <Group {...props} open>
                    <DayShape path={path} unit={unitOf(props)} />
                </Group>
            );
        case "list":
            return schema.items && shapeOf(schema.items) !== "text" ? (
                <Group {...props} open>
                    {fitsRows(schema, value) ? <Rows {...props} /> : <Items {...props} />}
                </Group>
            ) : (
                <Frame {...props} wide>
                    {(ties) => (
                        <>
                            <YamlBox path={path} ties={ties} bare />
                            {schema["x-kind"] && isDayList(value) && <DayShape path={path} unit="" />}
                        </>
                    )}
                </Frame>
            );
        case "choice":
        case "flag":
            return <Frame {...props}>{(ties) => <ChoiceBox {...props} ties={ties} />}</Frame>;
        case "file":
            return <Frame {...props}>{(ties) => <FileBox {...props} ties={ties} />}</Frame>;
        default:
            return <Frame {...props}>{(ties) => <TextBox {...props} ties={ties} />}</Frame>;
    }
}
