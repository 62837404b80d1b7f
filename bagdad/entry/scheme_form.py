"""Describing a scheme without writing TOML: in short texts, given as options or typed at a form."""

from collections.abc import Callable, Sequence
from typing import Any

from bagdad.coding.names import event_of, event_term
from bagdad.coding.scheme_files import scheme_from, variable_name, variables_for
from bagdad.coding.schemes import PERIOD_VARIABLES, Scheme, default_scheme, standard_variables
from bagdad.entry.asking import BLANK, Asker
from bagdad.entry.form import Answer, Answers, DroppedError, Field, Form, plain_text
from bagdad.errors import SchemeError, UnreadableError, UsageError, did_you_mean

_KINDS = ("text", "age", "date")


def listed(text: str) -> list[str]:
    return [part.strip() for part in text.split(",") if part.strip()]


def described(
    content: dict[str, Any], *, own: Sequence[str] = (), codes: Sequence[str] = (), classes: Sequence[str] = ()
) -> dict[str, Any]:
    """Add `ward=Borgo,Castello` or `street=text`; `marital_status:nun=single`; and `age=0,1-4,5+`."""
    tables = {key: dict(content.get(key, {})) for key in ("own", "local_codes", "classes")}
    variables = list(content.get("variables", ()))
    for name, _, meaning in (text.partition("=") for text in own):
        is_kind = (meaning := meaning.strip() or "text") in _KINDS
        tables["own"][variable_name(name)] = (
            {"kind": meaning} if is_kind else {"kind": "code", "codes": listed(meaning)}
        )
        variables += [variable_name(name)] * (variable_name(name) not in map(variable_name, variables))
    for text in codes:
        name, _, pairs = text.partition(":")
        if not pairs or any("=" not in pair for pair in listed(pairs)):
            raise UsageError(f'"{text}" is no local code. Write it as marital_status:nun=single.')
        refined = {local.strip(): code.strip() for local, _, code in (pair.partition("=") for pair in listed(pairs))}
        tables["local_codes"][variable_name(name)] = tables["local_codes"].get(variable_name(name), {}) | refined
    for name, _, texts in (text.partition("=") for text in classes):
        tables["classes"][variable_name(name)] = listed(texts)
    return content | tables | {"variables": variables}


def ask_for_scheme(asker: Asker, name: str) -> Scheme:
    """The later fields follow from the earlier answers."""
    schemes: list[Scheme] = []

    def follow(form: Form) -> None:
        form.fields = [*form.fields[:2], *_later_fields(form.answers)]

    def save(answers: Answers) -> None:
        texts: dict[str, list[str]] = {"own": [], "codes": [], "classes": []}
        for one in form.fields[3:]:
            kind, _, variable = one.name.partition(" ")
            if text := answers[one.name].text:
                texts[kind].append(f"{variable}{':' if kind == 'codes' else '='}{text}")
        outline = {key: answers[key].value for key in ("event", "holds", "variables")}
        schemes.append(scheme_from(described({"name": name, **outline}, **texts), f"Scheme {name}"))

    first = [
        Field("event", "event", _event, "baptisms, burials, marriages or population."),
        Field("holds", "holds", _holds, "a acts, one by one  c counts", words=["acts", "counts"], coded=True),
    ]
    form = Form(asker, f"The scheme {name}", first, review=follow, save=save)
    try:
        form.fill()
    except (EOFError, DroppedError):
        raise SchemeError(
            "The form was left unfinished, so no scheme was stored. `--help` lists options instead."
        ) from None
    return schemes[0]


def _later_fields(answers: Answers) -> list[Field]:
    if "event" not in answers or "holds" not in answers:
        return []
    event, holds = answers["event"].value, answers["holds"].value
    offered = variables_for(event, holds)
    usual = (
        default_scheme(event, holds).variable_names
        if holds == "records"
        else ["year"] + ["month"] * (event != "population")
    )
    hint = f"In the order of entry, with commas: {', '.join(offered)}, or any variable of your own."
    fields = [Field("variables", "variables", _variables(usual), hint, free_text=True)]
    for name in answers["variables"].value if "variables" in answers else ():
        standard = standard_variables().get(name)
        if name not in (*standard_variables(), *PERIOD_VARIABLES):
            hint = f"Your own.{did_you_mean(name, offered)} Type text, age, date, or its codes with commas."
            fields.append(Field(f"own {name}", name, lambda text, _: Answer(text or "text"), hint, free_text=True))
        elif standard and standard.kind == "code":
            hint = f"If any: yours={standard.codes[0]}, with commas. Each refines one of {', '.join(standard.codes)}."
            fields.append(Field(f"codes {name}", f"{standard.label} codes", plain_text, hint, free_text=True))
        elif standard and standard.kind == "age" and holds == "counts":
            hint = "Such as 0, 1-4, 5-14, 15+, unknown."
            fields.append(Field(f"classes {name}", f"{standard.label} classes", plain_text, hint, free_text=True))
    return fields


def _event(text: str, _: Answers) -> Answer:
    term = event_term(text)
    if term is None or term == "indicator":
        raise UnreadableError("is no event" if text else "is needed")
    return Answer(term, event_of(term))


def _holds(text: str, _: Answers) -> Answer:
    for word, holds in (("acts", "records"), ("records", "records"), ("counts", "counts")):
        if word.startswith(text.lower()):
            return Answer(word, holds)
    raise UnreadableError("is neither")


def _variables(usual: list[str]) -> Callable[[str, Answers], Answer]:
    def read(text: str, _: Answers) -> Answer:
        names = usual if text in ("", BLANK) else list(map(variable_name, listed(text)))
        return Answer(", ".join(names), names)

    return read
