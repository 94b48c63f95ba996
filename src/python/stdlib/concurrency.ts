// Models pools, threads and `asyncio`. The work that is handed to them is done at once, in order.
import { getAttribute, harmlessNative, invoke, Native, type Call } from "../eval/api.js";
import { Dict, list, type Value } from "../values/values.js";
import { builtin } from "./builtins.js";
import { itertoolsModule } from "./itertools.js";
import { popen } from "./system/subprocess.js";

const itself = (call: Call) => call.value(0);
const nothing = () => null;

/** Calls the first argument with the remaining arguments. */
function callFirst(call: Call): Value {
  return invoke(call.with(call.args.slice(1), call.keywords), call.value(0));
}

function pool(): Native {
  return new Native("pool", {
    map: (call) => invoke(call.with(call.args), builtin("map", call.at) ?? null),
    starmap: (call) => invoke(call.with(call.args), getAttribute(call, itertoolsModule(), "starmap")),
    submit: (call) => {
      const result = callFirst(call);
      return harmlessNative("Future", { result: () => result });
    },
    shutdown: nothing,
    close: nothing,
    join: nothing,
  });
}

function thread(outer: Call): Native {
  const start = (call: Call) => {
    const args = outer.optional(-1, "args") ? outer.certain(outer.items(-1, "args")) : [];
    const named = outer.optional(-1, "kwargs");
    const slots = named instanceof Dict ? [...named.data.values()] : [];
    const keywords = new Map(slots.map(({ key, value }) => [call.asText(key), value]));
    invoke(call.with(args, keywords), outer.value(-1, "target"));
    return null;
  };
  return harmlessNative("Thread", { start });
}

export function futuresModule(): Native {
  return harmlessNative("concurrent.futures", {
    ThreadPoolExecutor: pool,
    ProcessPoolExecutor: pool,
    as_completed: itself,
  });
}

export function multiprocessingModule(): Native {
  return new Native("multiprocessing", { cpu_count: (call) => call.unknown(), Pool: pool });
}

export function threadingModule(): Native {
  return new Native("threading", { Thread: thread, Lock: () => harmlessNative("Lock") });
}

export function asyncioModule(): Native {
  return new Native("asyncio", {
    run: itself,
    create_task: itself,
    gather: (call) => list([...call.args]),
    to_thread: callFirst,
    create_subprocess_exec: (call) => popen(call.with([list([...call.args])], call.keywords)),
  });
}
