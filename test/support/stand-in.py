#!/usr/bin/env python3
"""Stands in for the Xcode tool that it is named after, over the binaries that generators.ts writes."""
# Larger modules are imported where they are used, because loading them takes longer than most tools run.
import io
import os
import stat
import sys

MAGIC = bytes.fromhex('cffaedfe')
LISTS = ('entitlements.txt', 'without_entitlements.txt', 'unsigned_binaries.txt')


def read(path):
  with open(path, 'rb') as file:
    assert file.read(4) == MAGIC, path
    platform, *architectures = file.read().decode().split()
  return platform, architectures


def write(path, platform, architectures):
  with open(path, 'wb') as file:
    file.write(MAGIC + ' '.join([platform, *sorted(architectures)]).encode())


def xcrun(args):
  os.execvp(args[0], args)


def strip(args):
  read(args[-1])


def lipo(args):
  output = args.pop(args.index('-output') + 1)
  inputs = [read(arg) for arg in args if not arg.startswith('-')]
  write(output, inputs[0][0], [name for _, names in inputs for name in names])


def dsymutil(args):
  _, bundle, binary = args
  os.makedirs(f'{bundle}/Contents/Resources/DWARF', exist_ok=True)
  open(f'{bundle}/Contents/Info.plist', 'w').close()
  write(f'{bundle}/Contents/Resources/DWARF/{os.path.basename(binary)}', *read(binary))


def xcodebuild(args):
  import shutil
  output = args[args.index('-output') + 1]
  for flag, path in zip(args, args[1:]):
    name = os.path.basename(path)
    if flag == '-framework':
      platform, architectures = read(os.path.join(path, os.path.splitext(name)[0]))
      system, *variant = platform.split('-')
      folder = os.path.join(output, '-'.join([system, '_'.join(architectures), *variant]))
      shutil.copytree(path, os.path.join(folder, name), symlinks=True)
    elif flag == '-debug-symbols':
      shutil.copytree(path, os.path.join(folder, 'dSYMs', name))
  open(os.path.join(output, 'Info.plist'), 'w').close()


def contents(source, prefix):
  import zipfile
  with zipfile.ZipFile(source) as archive:
    for info in archive.infolist():
      path, data = prefix + info.filename, archive.read(info)
      if stat.S_ISLNK(info.external_attr >> 16):
        yield path, '-> ' + data.decode()
      elif data.startswith(MAGIC):
        yield path, '+'.join(data[4:].decode().split()[1:])
      elif data.startswith(b'PK'):
        yield path, 'zip'
        yield from contents(io.BytesIO(data), path + '/')
      elif path in LISTS:
        yield path, [line for line in data.decode().splitlines() if line]
      elif not info.is_dir():
        yield path, 'file'


def describe_zip(args):
  import json
  print(json.dumps(dict(contents(args[0], ''))))


globals()[os.path.basename(sys.argv[0]).replace('-', '_')](sys.argv[1:])
