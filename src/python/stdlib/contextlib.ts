// Models `contextlib`.
import {
  contextOf,
  getAttribute,
  guardOf,
  invoke,
  isInstance,
  Native,
  some,
  type Call,
  type Context,
} from "../eval/api.js";
import { list, valueOf, type Value } from "../values/values.js";
import { changeFolder } from "./system/file-operations.js";
import { cwd, pathArgument } from "./system/os-path.js";
import { withRole } from "./types/objects.js";

function manager(context: Context): Native {
  return new Native("context manager", {}, { context });
}

/** Makes a context manager that changes the process during a `with` block. `change` returns the undo function. */
function temporaryChange(change: () => () => unknown, value: Value = null): Native {
  let undo: (() => unknown) | undefined;
  return manager({
    enter: () => ((undo = change()), value),
    exit: () => void undo?.(),
  });
}

function exitStack(opening: Call): Native {
  const { m } = opening;
  // Each exit callback takes the exception and says whether to suppress it. They are kept in a Python list, so that
  // they are saved and restored with the branches.
  const exits = list([]);
  const push = (exit: Context["exit"]) =>
    m.edit(exits).push(new Native("exit", {}, { context: { enter: () => null, exit } }));
  const exit: Context["exit"] = (exception) => {
    let isSuppressed = false;
    for (const item of m.edit(exits).splice(0).reverse()) {
      m.when(guardOf(item) ?? true, () => {
        isSuppressed =
          contextOf(opening, valueOf(item)).exit(isSuppressed ? null : exception) === true || isSuppressed;
      });
    }
    return isSuppressed;
  };
  const members: Native["members"] = {
    enter_context: (call) => {
      const given = call.value(0);
      if (given instanceof Native && given.behaviour.enter)
        m.stop("a generator that manages a context is not modelled on an ExitStack");
      const context = contextOf(call, given);
      const value = context.enter();
      push(context.exit);
      return value;
    },
    callback: (call) => {
      push(() => void invoke(call.with(call.args.slice(1), call.keywords), call.value(0)));
      return call.value(0);
    },
    pop_all: () => m.stop("`ExitStack.pop_all` is not modelled"),
    close: () => (exit(null), null),
  };
  const stack: Native = new Native("ExitStack", members, { context: { enter: () => stack, exit } });
  return stack;
}

export function contextlibModule(): Native {
  return new Native("contextlib", {
    contextmanager: withRole("contextmanager"),
    ExitStack: exitStack,
    closing: (call) =>
      manager({
        enter: () => call.value(0),
        exit: () => void invoke(call.with([]), getAttribute(call, call.value(0), "close")),
      }),
    nullcontext: (call) => manager({ enter: () => call.given(0) ?? null, exit: () => undefined }),
    suppress: (call) =>
      manager({
        enter: () => null,
        exit: (exception) =>
          exception !== null && some(call.args, (type) => isInstance(call, exception, type)) === true,
      }),
    chdir: (call) =>
      temporaryChange(() => {
        const before = cwd(call);
        changeFolder(call, pathArgument(call, 0));
        return () => changeFolder(call, before);
      }),
    redirect_stdout: (call) =>
      temporaryChange(() => {
        const { m } = call;
        const before = m.process.data.get(".stdout") ?? null;
        m.edit(m.process).set(".stdout", call.value(0));
        return () => m.edit(m.process).set(".stdout", before);
      }, call.value(0)),
  });
}
