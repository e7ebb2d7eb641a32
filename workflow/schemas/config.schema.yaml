$schema: https://json-schema.org/draft/2020-12/schema
title: An experiment
type: object
additionalProperties: false
required: [name, graphs, k, algorithms, time_limit]
properties:
  name:
    description: letters, digits and . _ -, because it names the folders of results and figures
    type: string
    pattern: "^[A-Za-z0-9][A-Za-z0-9._-]{0,79}\\Z"
  graphs:
    description: a list of benchmarks, graph names, patterns, and entries with a name
    type: array
    minItems: 1
    items:
      description: a benchmark, a graph's name, a pattern, or an entry with a name
      type: [string, object]
      additionalProperties: false
      required: [name]
      properties:
        name: {$ref: "#/$defs/name"}
        k: {$ref: "#/$defs/k"}
        benchmark: {$ref: "#/$defs/name"}
        path: {description: the path of a graph file, type: string, minLength: 1}
        format: {description: the name of an input format, type: string}
        generator: {description: the name of a generator, type: string}
        parameters:
          description: the generator's arguments by name
          type: object
          additionalProperties: {description: a number, type: number}
      dependentRequired:
        format: [path]
        parameters: [generator]
  k: {$ref: "#/$defs/k"}
  algorithms:
    description: a list of variants and of programs
    type: array
    minItems: 1
    items:
      description: a variant's name, `paper` for all 21, or a program
      # The keys of a program are added from relaxplex_harness.config.programs.SCHEMA.
      type: [string, object]
      additionalProperties: false
      required: [name]
      properties:
        name: {$ref: "#/$defs/name"}
  time_limit: {$ref: "#/$defs/seconds"}
  wall_time_limit: {$ref: "#/$defs/seconds"}
  memory_limit_mb:
    description: a whole number of megabytes
    type: integer
    minimum: 1
    default: 32000
  count_only_proofs:
    description: true or false
    type: boolean
    default: false
  forecast:
    description: true or false
    type: boolean
    default: false
  forecast_check:
    description: a share above 0, up to 1
    type: number
    exclusiveMinimum: 0
    maximum: 1
    default: 0.02
  forecast_seed:
    description: a whole number
    type: integer
    default: 0
  graph_dirs:
    description: a list of folders
    type: array
    items: {description: the path of a folder, type: string, minLength: 1}
    default: []
  retry:
    description: error, memout or timeout, or a list of them
    type: [string, array]
    pattern: "^(error|memout|timeout)\\Z"
    items: {enum: [error, memout, timeout]}
  rerun:
    description: an algorithm's name or a pattern, or a list of them
    type: [string, array]
    items: {type: string}
  slice_seconds: {$ref: "#/$defs/seconds", default: 1800}
  parts_per_round:
    description: a whole number from 1 up
    type: integer
    minimum: 1
  max_allocation_minutes:
    description: a whole number of minutes
    type: integer
    minimum: 1
  # Its keys are added from relaxplex_harness.config.downloads.SCHEMA.
  download:
    type: object
    default: {}

$defs:
  name:
    description: a name on one line
    type: string
    pattern: "^[^\\x00-\\x1f\\x7f]{1,200}\\Z"
  k:
    description: a list of different whole numbers from 1 up
    type: array
    minItems: 1
    uniqueItems: true
    items: {description: a whole number from 1 up, type: integer, minimum: 1}
  seconds:
    description: a number of seconds above 0
    type: number
    exclusiveMinimum: 0
    maximum: 1000000000
