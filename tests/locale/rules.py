"""What the source may not do with words. Each rule takes a module's syntax tree and yields what breaks it."""

import ast
import re

from tests.locale.catalogue import called

OUR_ERRORS = {"SeimeiError", "InputError"}
# For each call, how many of its first arguments the catalogue is searched by.
_LITERALS = {"tr": 1, "tr_in": 2, "tr_count": 2}
# For each call, the position of its cause or advice among the arguments.
_CAUSES = {"SeimeiError": 0, "InputError": 0, "Remedy": 0, "require": 2, "require_last": 2}
_WORD = re.compile("[A-Za-z]{2}|[ぁ-ゖァ-ヺ一-鿿]")
_SEARCHING = {"replace", "startswith", "endswith", "find", "index", "split", "partition", "rpartition"}
_SEARCHING |= {"removeprefix", "removesuffix"}


def _calls(tree, names):
    return (node for node in ast.walk(tree) if isinstance(node, ast.Call) and called(node) in names)


def _functions(tree):
    return (node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef))


def _is_literal(node):
    return isinstance(node, ast.Constant) and isinstance(node.value, str)


def _typed_parts(node):
    """The text that is typed into a string expression, or nothing if the expression is not a string."""
    if _is_literal(node):
        return [node.value]
    if isinstance(node, ast.JoinedStr):
        return ["", *(part.value for part in node.values if _is_literal(part))]
    if isinstance(node, ast.BinOp):
        return _typed_parts(node.left) + _typed_parts(node.right)
    if isinstance(node, ast.IfExp):
        return _typed_parts(node.body) + _typed_parts(node.orelse)
    return []


def translations_of_no_literal(tree):
    """The catalogue is made by reading the source, so it would miss these."""
    for call in _calls(tree, _LITERALS):
        keys = call.args[: _LITERALS[called(call)]]
        if not all(map(_is_literal, keys)):
            yield call


def texts_of_two_literals(tree):
    for call in _calls(tree, {"Text"}):
        languages = [_typed_parts(part) for part in (*call.args, *(named.value for named in call.keywords))]
        is_separator = languages[:1] == [["、"]]
        if (
            not is_separator
            and all(languages)
            and any(_WORD.search(part) for parts in languages for part in parts)
        ):
            yield call


def bare_causes(tree):
    """A string given as a cause, directly or through a variable of the same function or of the module."""
    constants = _string_variables(tree.body)
    variables = {}
    for function in _functions(tree):
        strings = _string_variables(ast.walk(function))
        variables |= dict.fromkeys(_calls(function, _CAUSES), strings)
    for call in _calls(tree, _CAUSES):
        position = _CAUSES[called(call)]
        by_name = [named.value for named in call.keywords if named.arg in ("cause", "advice")]
        strings = constants | variables.get(call, set())
        for cause in (*call.args[position : position + 1], *by_name):
            if _typed_parts(cause) or (isinstance(cause, ast.Name) and cause.id in strings):
                yield call


def _string_variables(nodes):
    assignments = (node for node in nodes if isinstance(node, ast.Assign) and _typed_parts(node.value))
    return {target.id for node in assignments for target in node.targets if isinstance(target, ast.Name)}


def readings_of_english(tree):
    """An error's English is for users' scripts. Our own code has its kind, its remedies and its Texts."""
    for scope, name in _our_errors(tree):
        english = {f"{name}.cause", f"{name}.place", f"str({name})", f"{name}.args"}
        one_language = re.compile(rf"{name}\.(message|explanation|cause_text|place_text)\.(en|ja)")
        for node in ast.walk(scope):
            if isinstance(node, ast.FormattedValue) and ast.unparse(node.value) == name:
                yield node.value
            elif isinstance(node, ast.Attribute | ast.Call) and ast.unparse(node) in english:
                yield node
            else:
                yield from (text for text in _searched(node) if one_language.fullmatch(ast.unparse(text)))


def _our_errors(tree):
    """Each block in which a variable holds one of our errors, and the variable's name."""

    def is_ours(kind):
        return kind is not None and OUR_ERRORS & set(re.findall(r"\w+", ast.unparse(kind)))

    for node in ast.walk(tree):
        if isinstance(node, ast.ExceptHandler) and node.name and is_ours(node.type):
            yield node, node.name
    for function in _functions(tree):
        parameters = (*function.args.posonlyargs, *function.args.args, *function.args.kwonlyargs)
        yield from ((function, each.arg) for each in parameters if is_ours(each.annotation))


def _searched(node):
    """The expressions that this node compares, searches or edits."""
    if isinstance(node, ast.Compare):
        return [node.left, *node.comparators]
    if isinstance(node, ast.Attribute) and node.attr in _SEARCHING:
        return [node.value]
    if isinstance(node, ast.Call) and ast.unparse(node.func).startswith("re."):
        return node.args
    return []
