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
        family: {$ref: "#/$defs/name"}
        path: {description: the path of a graph file, type: string, minLength: 1}
        format: {description: the name of an input format, type: string}
        generator: {description: the name of a generator, type: string}
        parameters:
          description: the generator's arguments by name
          type: object
          additionalProperties:
            description: a number, or a list of whole numbers
            type: [number, array]
            items: {description: a whole number, type: integer}
      dependentRequired:
        format: [path]
        parameters: [generator]
  k: {$ref: "#/$defs/k"}
  algorithms:
    description: a list of variants, of variants with plug-ins, and of programs
    type: array
    minItems: 1
    items:
      description: a variant's name, `paper` for all 21, or an entry with a name
      # The keys of a program are added from relaxplex_harness.config.programs.SCHEMA.
      type: [string, object]
      additionalProperties: false
      required: [name]
      properties:
        name: {$ref: "#/$defs/name"}
        base: {description: the name of one of the paper's 21 variants, type: string}
        bound: {$ref: "#/$defs/function"}
        rule: {$ref: "#/$defs/function"}
        beside:
          description: a list with colour, partition, both or neither
          type: array
          items: {enum: [colour, partition]}
      dependentRequired:
        beside: [rule]
      if: {anyOf: [required: [base], required: [bound], required: [rule], required: [beside]]}
      then: {required: [base]}
  time_limit: {$ref: "#/$defs/seconds"}
  wall_time_limit: {$ref: "#/$defs/seconds"}
  memory_limit_mb:
    description: a whole number of megabytes
    type: integer
    minimum: 1
    default: 32000
  compare:
    description: a list of pairs, such as [[auto, RelaxPUB-KPLEX]]
    type: array
    default: []
    items:
      description: a pair [algorithm, baseline]
      type: array
      minItems: 2
      maxItems: 2
      items: {$ref: "#/$defs/name"}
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
  tightness:
    description: true or false, or a mapping with any of nodes, seconds and host
    type: [boolean, object]
    additionalProperties: false
    properties:
      nodes: {description: "a whole number from 1 to 100,000", type: integer, minimum: 1, maximum: 100000}
      seconds: {$ref: "#/$defs/seconds"}
      host: {description: the name of one of the paper's 21 variants, type: string}
    default: false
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
  function:
    description: a file and a function in it, such as mine.py:by_degree
    type: string
    pattern: "^[^\\x00-\\x1f\\x7f]+\\.py:[^\\W\\d]\\w*\\Z"
  seconds:
    description: a number of seconds above 0
    type: number
    exclusiveMinimum: 0
    maximum: 1000000000
