format: jb-book
root: book/index
parts:
  - caption: Start
    chapters:
      - file: book/start
  - caption: Method
    chapters:
      - file: book/method/index
        sections:
          - file: book/method/power
          - file: book/method/gusts
          - file: book/method/losses
          - file: book/method/temperature
          - file: book/method/cycles
          - file: book/method/damage
          - file: book/method/capacitors
          - file: book/method/life
          - file: book/method/decisions
      - file: book/evidence
      - file: book/limits
  - caption: Studies
    chapters:
      - file: notebooks/long_short_term_cycles
      - file: notebooks/resolution_impact
      - file: notebooks/lifetime_model_benchmark
      - file: notebooks/converter_weibull
      - file: notebooks/sic_medium_voltage
      - file: book/scoreboard
  - caption: Guides
    chapters:
      - file: book/guides/your-converter
      - file: notebooks/assess_your_converter
      - file: notebooks/design_for_life
      - file: book/guides/scada
      - file: notebooks/scada_life_used
      - file: book/guides/fleets
  - caption: Reference
    chapters:
      - file: book/reference/commands
      - file: book/reference/records
      - file: book/reference/design-files
      - file: book/reference/api
      - file: book/reference/speed
      - file: book/maintainers
      - file: book/glossary
      - file: book/bibliography
