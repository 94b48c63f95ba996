// Defines the built-in exception classes.
import { Class, Instance, Names, Seq, tuple, type Value } from "./values.js";

const SUBCLASSES: Readonly<Record<string, string>> = {
  BaseException: "Exception SystemExit KeyboardInterrupt GeneratorExit",
  Exception:
    "ArithmeticError AssertionError AttributeError EOFError ImportError LookupError MemoryError NameError OSError " +
    "RuntimeError StopIteration SyntaxError TypeError ValueError Warning SubprocessError",
  ArithmeticError: "ZeroDivisionError OverflowError",
  ImportError: "ModuleNotFoundError",
  LookupError: "IndexError KeyError",
  OSError:
    "FileExistsError FileNotFoundError IsADirectoryError NotADirectoryError PermissionError TimeoutError",
  RuntimeError: "NotImplementedError RecursionError",
  ValueError: "UnicodeError UnicodeDecodeError UnicodeEncodeError JSONDecodeError",
  Warning: "DeprecationWarning UserWarning",
  SubprocessError: "CalledProcessError TimeoutExpired",
};

const BASE = new Class("BaseException");
export const EXCEPTIONS = new Map([[BASE.name, BASE]]);
for (const [base, names] of Object.entries(SUBCLASSES)) {
  for (const name of names.split(" ")) EXCEPTIONS.set(name, new Class(name, [exceptionClass(base)]));
}
for (const alias of ["IOError", "EnvironmentError"]) EXCEPTIONS.set(alias, exceptionClass("OSError"));

export function exceptionClass(name: string): Class {
  return EXCEPTIONS.get(name) ?? BASE;
}

export function newException(type: Class, args: readonly Value[]): Instance {
  const names = new Names(new Map([["args", tuple([...args])]]));
  if (type.extends("SystemExit")) names.data.set("code", args[0] ?? null);
  return new Instance(type, names);
}

export function argumentsOf(exception: Instance): Seq {
  const args = exception.names.data.get("args");
  return args instanceof Seq ? args : tuple([]);
}
