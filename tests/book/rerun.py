"""Find, without running them, the cells of a notebook that could not be run a second time.

The cells are read in order. A function's body is read wherever its name is used, so that the
globals it touches count against the cell that calls it. What a library does to an argument is
not seen, beyond the calls listed here.
"""

import ast
import builtins
from collections import defaultdict
from dataclasses import dataclass, field, replace

FUNCTIONS = (ast.FunctionDef, ast.Lambda, ast.ClassDef)
COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
CHANGES_ITS_OWNER = {
    *("append", "extend", "insert", "pop", "popitem", "remove", "clear", "sort", "reverse"),
    *("update", "setdefault", "add", "discard", "fill", "resize", "put"),
}
CHANGES_ITS_ARGUMENT = {"next", "setattr", "shuffle", "fill_diagonal", "copyto", "putmask"}
# Any use of a random generator, an iterator or a figure changes it.
ITERATORS = {"iter", "zip", "map", "filter", "enumerate", "pairwise", "product"}
SPENT_BY_USE = {*ITERATORS, "default_rng", "RandomState", "subplots", "add_subplot", "figure"}
SHARES_ITS_DATA = {
    *("items", "values", "get", "zip", "enumerate", "reversed"),
    *("asarray", "ravel", "reshape"),
}
WRAPS_A_FUNCTION = {"partial", "cache", "vectorize", "dict"}


@dataclass
class Value:
    """What is known of the object that a name stands for."""

    shares: set[str] = field(default_factory=set)  # earlier cells' names for it, or for its whole
    code: list[ast.AST] = field(default_factory=list)  # what may run when it is used
    maker: str = ""  # the function that returned it
    imported: bool = False

    def __or__(self, other):
        return Value(self.shares | other.shares, self.code + other.code)


def called(node):
    """The last word of the function that ``node`` calls, if it is a call."""
    function = getattr(node, "func", None)
    return getattr(function, "attr", None) or getattr(function, "id", None)


def own_nodes(node):
    """The nodes inside ``node`` that lie in its own scope."""
    for child in ast.iter_child_nodes(node):
        yield child
        if not isinstance(child, FUNCTIONS + COMPREHENSIONS):
            yield from own_nodes(child)


def returns_a_function(code):
    inner = {node.name for node in own_nodes(code) if isinstance(node, ast.FunctionDef)}
    returned = [node.value for node in own_nodes(code) if isinstance(node, ast.Return)]
    return any(isinstance(x, ast.Lambda) or getattr(x, "id", None) in inner for x in returned)


class Reader(ast.NodeVisitor):
    """Notes, by name, the cells that assign it, and those that read or change it unassigned."""

    def __init__(self):
        self.assigns, self.reads, self.changes, self.live = (defaultdict(set) for _ in range(4))
        self.globals, self.locals, self.running = {}, {}, []
        self.scopes = {}  # the local names around each function, where it was defined

    def read_cell(self, number, source):
        self.cell, self.own, self.exploring = number, set(), False
        self.visit(ast.parse(source))

    def value(self, node):
        match node:
            case ast.Name(id=name) if name in self.locals:
                return self.locals[name]
            case ast.Name(id=name):
                known = self.globals.get(name, Value())
                shares = known.shares if name in self.own else {name}
                return Value(shares, known.code, imported=known.imported)
            case ast.Lambda():
                return Value(code=[node])
            case ast.Attribute() | ast.Subscript() | ast.Starred() | ast.NamedExpr():
                return self.value(node.value)
            case ast.IfExp():
                return self.value(node.body) | self.value(node.orelse)
            case ast.BoolOp():
                return self.joined(node.values)
            case ast.List() | ast.Tuple() | ast.Dict() | ast.BinOp():
                return Value(code=self.joined(ast.iter_child_nodes(node)).code)
            case ast.ListComp() | ast.DictComp() | ast.GeneratorExp():
                code = self.value(getattr(node, "elt", None) or node.value).code
                return Value(code=code, maker="iter" * isinstance(node, ast.GeneratorExp))
            case ast.Call():
                name, function = called(node), self.value(node.func)
                given = self.joined([*node.args, *(keyword.value for keyword in node.keywords)])
                code = [
                    x for x in function.code if isinstance(x, ast.ClassDef) or returns_a_function(x)
                ]
                method = isinstance(node.func, ast.Attribute) and not function.imported
                shares = function.shares if method else given.shares
                return Value(
                    shares if name in SHARES_ITS_DATA else set(),
                    code + (given.code if name in WRAPS_A_FUNCTION else []),
                    name,
                )
        return Value()

    def joined(self, nodes):
        total = Value()
        for node in nodes:
            total |= self.value(node)
        return total

    def bind(self, name, value):
        if name in self.locals:
            self.locals[name] = value
        else:
            self.assigns[name].add(self.cell)
            self.own.add(name)
            self.globals[name] = value

    def assign(self, target, value):
        match target:
            case ast.Name():
                self.bind(target.id, value)
            case ast.Tuple() | ast.List():
                each = replace(value, maker="") if value.maker in ITERATORS else value
                for part in target.elts:
                    self.assign(part.value if isinstance(part, ast.Starred) else part, each)
            case _:
                self.generic_visit(target)
                self.change(target.value)
                if isinstance(target.value, ast.Name) and target.value.id in self.own:
                    self.globals[target.value.id] |= Value(code=value.code)

    def change(self, node):
        for name in self.value(node).shares:
            self.changes[name].add(self.cell)

    def run(self, code, call=None):
        """Read a function's body, with the arguments of ``call`` if they are known."""
        if code in self.running:
            return
        nodes = list(own_nodes(code))
        names = {x.id for x in nodes if isinstance(x, ast.Name) and isinstance(x.ctx, ast.Store)}
        names |= {x.name for x in nodes if isinstance(x, ast.FunctionDef)}
        names -= {name for x in nodes if isinstance(x, ast.Global) for name in x.names}
        parameters = [x.arg for x in nodes if isinstance(x, ast.arg)]
        given = dict(zip(parameters, call.args)) if call else {}
        given |= {x.arg: x.value for x in call.keywords} if call else {}
        inner = {name: self.value(given.get(name)) for name in [*names, *parameters]}
        outer = self.locals
        self.locals = self.scopes.get(code, {}) | inner
        self.running.append(code)
        for statement in code.body if isinstance(code.body, list) else [code.body]:
            self.visit(statement)
        self.running.pop()
        self.locals = outer

    def visit_Name(self, node, call=None):
        name = node.id
        if isinstance(node.ctx, ast.Del):
            return self.bind(name, Value())
        if name not in self.locals:
            if self.exploring:
                self.live[name].add(self.cell)
            if name not in self.own and (name in self.globals or hasattr(builtins, name)):
                self.reads[name].add(self.cell)
                if self.globals.get(name, Value()).maker in SPENT_BY_USE:
                    self.changes[name].add(self.cell)
        for code in self.value(node).code:
            self.run(code, call)

    def visit_Call(self, node):
        name, outer = called(node), self.exploring
        if isinstance(node.func, ast.Name):
            self.visit_Name(node.func, node)
        else:
            self.visit(node.func)
        for place, argument in enumerate([*node.args, *node.keywords]):
            # An explorer calls its function whenever a slider moves, long after its own cell.
            self.exploring = outer or (name == "explore" and place == 0)
            self.visit(argument)
        self.exploring = outer
        keywords = {keyword.arg: keyword.value for keyword in node.keywords}
        method = isinstance(node.func, ast.Attribute) and not self.value(node.func).imported
        if method and (name in CHANGES_ITS_OWNER or "inplace" in keywords):
            self.change(node.func)
        if name in CHANGES_ITS_ARGUMENT and node.args:
            self.change(node.args[0])
        self.change(keywords.get("out"))

    def visit_Assign(self, node):
        self.visit(node.value)
        for target in getattr(node, "targets", None) or [node.target]:
            paired = isinstance(target, ast.Tuple) and isinstance(node.value, ast.Tuple)
            pairs = zip(target.elts, node.value.elts) if paired else [(target, node.value)]
            for part, value in [(part, self.value(x)) for part, x in pairs]:
                self.assign(part, value)

    visit_NamedExpr = visit_Assign

    def visit_AnnAssign(self, node):
        if node.value:
            self.visit_Assign(node)

    def visit_AugAssign(self, node):
        self.generic_visit(node)
        self.change(node.target)
        self.assign(node.target, self.value(node.target))

    def visit_Subscript(self, node):
        self.generic_visit(node)
        if isinstance(node.ctx, ast.Del):
            self.change(node)

    visit_Attribute = visit_Subscript

    def visit_For(self, node):  # taken to run at least once
        self.visit(node.iter)
        listed = isinstance(node.iter, ast.List | ast.Tuple)
        each = self.joined(node.iter.elts if listed else [node.iter])
        self.assign(node.target, each)
        for part in [*node.body, *node.orelse]:
            self.visit(part)

    def visit_If(self, node):
        self.visit(node.test)
        before, after = self.own, []
        for branch in (node.body, node.orelse):
            self.own = set(before)
            for statement in branch:
                self.visit(statement)
            after.append(self.own)
        self.own = after[0] & after[1]

    def visit_withitem(self, node):
        self.visit(node.context_expr)
        if node.optional_vars:
            self.assign(node.optional_vars, Value())

    def visit_ExceptHandler(self, node):
        outer = self.locals
        self.locals = outer | {node.name: Value()}
        self.generic_visit(node)
        self.locals = outer

    def visit_ListComp(self, node):
        outer = self.locals
        self.locals = dict(outer)
        for loop in node.generators:
            self.visit(loop.iter)
            each = self.joined([loop.iter])
            self.locals |= {x.id: each for x in ast.walk(loop.target) if isinstance(x, ast.Name)}
            for condition in loop.ifs:
                self.visit(condition)
        for part in [node.key, node.value] if isinstance(node, ast.DictComp) else [node.elt]:
            self.visit(part)
        self.locals = outer

    visit_SetComp = visit_DictComp = visit_GeneratorExp = visit_ListComp

    def visit_FunctionDef(self, node):
        for part in [*getattr(node, "decorator_list", []), *getattr(node, "bases", [])]:
            self.visit(part)
        if hasattr(node, "args"):
            self.visit(node.args)
        self.scopes[node] = self.locals
        if self.running or isinstance(node, ast.Lambda):
            self.run(node)
        if hasattr(node, "name"):
            self.bind(node.name, Value(code=[node]))

    visit_Lambda = visit_ClassDef = visit_FunctionDef

    def visit_Import(self, node):
        for alias in node.names:
            name = alias.asname or alias.name.partition(".")[0]
            if not self.globals.get(name, Value()).imported:
                self.bind(name, Value(imported=True))

    visit_ImportFrom = visit_Import


def faults(sources):
    """Why some of these code cells, numbered from 1 as after Run All, could not be run again."""
    reader = Reader()
    for number, source in enumerate(sources, start=1):
        reader.read_cell(number, source)
    found = [
        f"cell {cell} changes `{name}`, which an earlier cell made"
        for name, cells in reader.changes.items()
        for cell in sorted(cells)
    ]
    for name, cells in reader.assigns.items():
        first = min(reader.reads[name], default=None)
        if first and (later := [cell for cell in cells if cell >= first]):
            found.append(f"cell {first} reads `{name}`, which cell {min(later)} assigns again")
        elif (first := min(reader.live[name], default=None)) and max(cells) > first:
            found.append(f"cell {first}'s explorer reads `{name}`, which cell {max(cells)} assigns")
        elif reader.reads[name] and len(cells) > 1:
            found.append(
                f"cell {min(reader.reads[name])} reads `{name}` from cell {max(cells)}, and would"
                f" get another after a rerun of cell {min(cells)}: rename one of the two"
            )
    return found
