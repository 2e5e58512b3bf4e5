"""The relcalc command. Each subcommand imports what it runs, so that --help is quick."""

import inspect
import io
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

import relcalc

from .readers.records.options import ReaderOptions


class _App(typer.Typer):
    """On Windows, Typer would expand even a quoted pattern, and an option keeps one file of it."""

    def __call__(self, args: Sequence[str] | None = None, *rest: Any, **options: Any) -> Any:
        words = [
            os.path.expanduser(word) if word.startswith(("~/", "~\\")) else word  # noqa: PTH111
            for word in (sys.argv[1:] if args is None else args)
        ]
        return super().__call__(words, *rest, **options | {"windows_expand_args": False})


app = _App(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)

Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Gusts = Annotated[
    bool | None,
    typer.Option(
        "--gusts/--no-gusts", help="Add gusts to mean values. By default, as the design says."
    ),
]
Regenerate = Annotated[str | None, typer.Option(help="Add the gusts at this step, like 1s.")]
PowerModelName = Annotated[
    str | None, typer.Option(help="curve, rotor (one turbine) or stochastic (a farm).")
]
Age = Annotated[
    float | None, typer.Option(help="The converter's age in years, for the risk ahead.")
]
DesignName = Annotated[str, typer.Argument(help="A TOML file, or a name like reference-2mw.")]
ProfileFiles = Annotated[
    list[Path] | None,
    typer.Option(help="The mission profile: a file, folder or pattern. It can be repeated."),
]
Seed = Annotated[int, typer.Option(help="The same seed gives the same answer.")]


def _with_reader_options(command: Callable[..., None]) -> Callable[..., None]:
    """Replace the command's **reader by --reader and an option for each field of ReaderOptions."""
    kinds: dict[str, Any] = dict.fromkeys(("height", "hub_height", "shear", "ambient"), float)
    kinds |= {"where": list[str], "join": bool, "clean": bool}
    helps = {"reader": "A TOML file of these options. Any that are given beside it win."}
    helps |= {name: field.description or "" for name, field in ReaderOptions.model_fields.items()}
    options = [
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=typer.Option(None, help=text, rich_help_panel="Reader options"),
            annotation=kinds.get(name, str) | None,
        )
        for name, text in helps.items()
    ]
    own = list(inspect.signature(command).parameters.values())[:-1]
    command.__signature__ = inspect.Signature([*own, *options])  # type: ignore[attr-defined]
    return command


def _given(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def _assess_options(
    gusts: bool | None, regenerate: str | None, power_model: str | None, seed: int
) -> dict[str, Any]:
    return {"gusts": gusts, "regenerate": regenerate, "power_model": power_model, "seed": seed}


def _load_inputs(
    design_name: str, files: list[Path] | None, reader: dict[str, Any]
) -> "tuple[relcalc.Design, relcalc.Profile | None]":
    """The design and the profile, which is None for the example year as the design prepares it."""
    from .readers.records.profiles import load_site

    design = relcalc.load_design(design_name)
    options = _given(reader)
    if not files and not options:
        return design, None
    return design, load_site(files or "", design, **options)


def _guard(
    *outputs: Path | None,
    reader: dict[str, Any],
    designs: Sequence[str] = (),
    records: Sequence[Path] | None = None,
    others: Sequence[Path | None] = (),
) -> None:
    """Before any work, refuse outputs that would replace an input or cannot be written.

    A design stands for its chips' files too, and a record may be a folder or a pattern. None is an
    option that was not given.
    """
    from .example_year import EXAMPLE_YEAR
    from .files import check_outputs
    from .readers.designs import design_files
    from .readers.records.reader_file import reader_files
    from .readers.records.sources import files_of

    inputs = files_of(records) if records else [EXAMPLE_YEAR]
    inputs += reader_files(reader)
    for design in designs:
        inputs += design_files(design)
    check_outputs(filter(None, outputs), [*inputs, *filter(None, others)])


def _file_of(design: str) -> Path:
    from .readers.documents import locate

    return locate(design, "designs", Path())


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"relcalc {relcalc.__version__}")
        raise typer.Exit


@app.callback()
def main(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """How long a wind converter lasts, what fails first, and how far to trust that."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for a name that the locale lacks


@app.command()
@_with_reader_options
def assess(
    design: DesignName,
    profile: ProfileFiles = None,
    gusts: Gusts = None,
    regenerate: Regenerate = None,
    power_model: PowerModelName = None,
    chip: Annotated[str | None, typer.Option(help="The chip that --junction measures.")] = None,
    threads: Annotated[int | None, typer.Option(help="By default, one for each core.")] = None,
    seed: Seed = 0,
    age: Age = None,
    report: Annotated[Path | None, typer.Option(help="Also write this HTML page.")] = None,
    budget: Annotated[
        bool, typer.Option("--budget", help="Add the uncertainty budget to that page.")
    ] = False,
    details: Annotated[
        bool, typer.Option("--details", help="Also print each lifetime model, part and note.")
    ] = False,
    as_json: Json = False,
    **reader: Any,
) -> None:
    """Assess a design's thermal wear-out at a site, or else on the example year."""
    from .output import terminal

    options = _assess_options(gusts, regenerate, power_model, seed)
    options.update(chip=chip, threads=threads)
    with terminal.one_message(), terminal.progress_bar(from_total=5 * 10**6) as progress:
        if budget and not report:
            raise relcalc.InputError(
                "--budget goes into a --report. Add one, or run relcalc budget."
            )
        _guard(report, reader=reader, designs=[design], records=profile)
        converter, mission_profile = _load_inputs(design, profile, reader)
        result = relcalc.assess(converter, mission_profile, age=age, progress=progress, **options)
        if report:
            uncertainty = None
            if budget:
                uncertainty = relcalc.uncertainty_budget(
                    converter, mission_profile, sobol=False, **options
                )
            relcalc.write_report(result, report, [_file_of(design)], budget=uncertainty)
    if as_json:
        terminal.print_json(result.to_dict())
    else:
        terminal.print_result(result, details=details)


@app.command("design")
def write_design(
    turbine: Annotated[
        str | None, typer.Option(help="A commercial turbine, like V90/2000. See --list.")
    ] = None,
    rating: Annotated[str | None, typer.Option(help="Or else its rated power, like 4.2MW.")] = None,
    generator: Annotated[
        str, typer.Option(help="pmsg (direct drive), dfig (doubly fed) or scig (squirrel cage).")
    ] = "pmsg",
    out: Annotated[Path | None, typer.Option(help="The TOML file to write.")] = None,
    rotor_diameter: Annotated[float | None, typer.Option(help="In m.")] = None,
    power_curve: Annotated[
        Path | None, typer.Option(help="A table of wind speed and power, with their units.")
    ] = None,
    grid_voltage: Annotated[
        str | None,
        typer.Option(help="Line to line, rms. By default 690V, and 3.3kV above 10 MW."),
    ] = None,
    grid_frequency: Annotated[float, typer.Option(help="In Hz.")] = 50,
    module: Annotated[
        list[str] | None,
        typer.Option(help="A built-in module or a device file. Repeat it for the diode's file."),
    ] = None,
    list_them: Annotated[
        bool, typer.Option("--list", help="List the commercial turbines, or those with WORDS.")
    ] = False,
    words: Annotated[list[str] | None, typer.Argument(help="What --list searches for.")] = None,
) -> None:
    """Write a generic converter design for your turbine, sized with gusts."""
    from .output import design_summary, terminal

    with terminal.one_message():
        if list_them:
            search = " ".join([*(words or []), turbine or ""])
            design_summary.print_turbines(relcalc.list_turbines(search))
            return
        if words or not out:
            raise relcalc.InputError(
                "Name the turbine and the file, as in relcalc design --turbine V90/2000 "
                "--generator dfig --out mine.toml."
            )
        written = relcalc.generic_design(
            turbine,
            rating=rating,
            generator=generator,
            rotor_diameter=rotor_diameter,
            power_curve=power_curve,
            grid_voltage=grid_voltage,
            grid_frequency=grid_frequency,
            module=module,
            out=out,
        )
    design_summary.print_design(written, out)


@app.command("budget")
@_with_reader_options
def uncertainty_budget(
    design: DesignName,
    profile: ProfileFiles = None,
    gusts: Gusts = None,
    regenerate: Regenerate = None,
    power_model: PowerModelName = None,
    seed: Seed = 0,
    as_json: Json = False,
    **reader: Any,
) -> None:
    """Show how far the life moves with each source of uncertainty."""
    from .output import terminal

    with terminal.one_message():
        converter, mission_profile = _load_inputs(design, profile, reader)
        options = _assess_options(gusts, regenerate, power_model, seed)
        # Only the JSON has the Sobol indices, which take half of the time.
        budget = relcalc.uncertainty_budget(converter, mission_profile, sobol=as_json, **options)
    if as_json:
        terminal.print_json(budget.to_dict())
    else:
        terminal.print_budget(budget)


@app.command()
@_with_reader_options
def size(
    design: DesignName,
    key: Annotated[
        list[str] | None,
        typer.Option(help="A dotted key. It can be repeated. By default, each parallel_modules."),
    ] = None,
    values: Annotated[
        str | None,
        typer.Option(help="To try in turn, like 4,5,6 or 0.02,0.01. By default, 1 to 32."),
    ] = None,
    reliability: Annotated[float, typer.Option(help="The share that must not wear out.")] = 0.95,
    years: Annotated[float | None, typer.Option(help="By default, the design life.")] = None,
    cautious: Annotated[
        bool, typer.Option("--cautious", help="Meet the target with every lifetime model.")
    ] = False,
    margin: Annotated[float, typer.Option(help="K to keep each chip under its rating.")] = 25.0,
    separately: Annotated[
        bool, typer.Option("--separately", help="Give each --key its own value.")
    ] = False,
    profile: ProfileFiles = None,
    gusts: Gusts = None,
    regenerate: Regenerate = None,
    power_model: PowerModelName = None,
    seed: Seed = 0,
    as_json: Json = False,
    **reader: Any,
) -> None:
    """Find the first of some values with which a design meets a reliability target."""
    from .analysis.sizing import check_keys
    from .output import terminal

    with terminal.one_message():
        converter, mission_profile = _load_inputs(design, profile, reader)
        keys = key or converter.in_every_converter("parallel_modules")
        check_keys(converter, keys)
        sizing = relcalc.size(
            converter,
            keys,
            _values_to_try(values, keys),
            mission_profile,
            reliability=reliability,
            years=years,
            cautious=cautious,
            margin_k=margin,
            separately=separately or not key,
            **_assess_options(gusts, regenerate, power_model, seed),
        )
    if as_json:
        terminal.print_json(sizing.to_dict() | {"keys": keys})
    else:
        terminal.print_sizing(sizing, keys)


def _values_to_try(text: str | None, keys: list[str]) -> Sequence[float]:
    if text is None and all(key.endswith("parallel_modules") for key in keys):
        return range(1, 33)
    try:
        numbers = [float(word) for word in (text or "").split(",")]
        return [int(number) if number == int(number) else number for number in numbers]
    except (ValueError, OverflowError):
        raise relcalc.InputError(
            f"--values is {text!r}. Give those to try for {keys[0]}, cheapest first, like 4,5,6."
        ) from None


@app.command()
@_with_reader_options
def compare(
    a: DesignName,
    b: Annotated[str, typer.Argument(help="The design to set against it.")],
    profile: ProfileFiles = None,
    gusts: Gusts = None,
    regenerate: Regenerate = None,
    power_model: PowerModelName = None,
    seed: Seed = 0,
    as_json: Json = False,
    **reader: Any,
) -> None:
    """Compare two designs on one site, under each lifetime model."""
    from .output import terminal, terminal_decisions

    with terminal.one_message():
        second = relcalc.load_design(b)
        first, mission_profile = _load_inputs(a, profile, reader)
        options = _assess_options(gusts, regenerate, power_model, seed)
        comparison = relcalc.compare(first, second, mission_profile, **options)
    if as_json:
        terminal.print_json(comparison.to_dict())
    else:
        terminal_decisions.print_comparison(comparison, (a, b))


@app.command()
@_with_reader_options
def improve(
    design: DesignName,
    profile: ProfileFiles = None,
    gusts: Gusts = None,
    regenerate: Regenerate = None,
    power_model: PowerModelName = None,
    seed: Seed = 0,
    report: Annotated[Path | None, typer.Option(help="Also write this HTML page.")] = None,
    as_json: Json = False,
    **reader: Any,
) -> None:
    """Rank changes to a design by their least gain in life, with what each costs in energy."""
    from .output import terminal, terminal_decisions

    with terminal.one_message(), terminal.progress_bar(from_total=1) as progress:
        _guard(report, reader=reader, designs=[design], records=profile)
        converter, mission_profile = _load_inputs(design, profile, reader)
        options = _assess_options(gusts, regenerate, power_model, seed)
        found = relcalc.improve(converter, mission_profile, progress=progress, **options)
        if report:
            relcalc.write_report(found.result, report, [_file_of(design)], improvements=found)
    if as_json:
        terminal.print_json(found.to_dict())
    else:
        terminal_decisions.print_improvements(found)


@app.command()
@_with_reader_options
def calibrate(
    design: DesignName,
    profile: Annotated[list[Path], typer.Option(help="A record with a measured --coolant.")],
    out: Annotated[Path, typer.Option(help="The TOML file to write the calibrated design to.")],
    as_json: Json = False,
    **reader: Any,
) -> None:
    """Fit the cooling loop to a measured coolant temperature, and write a calibrated design."""
    from .analysis.calibration import write_calibrated
    from .output import terminal

    with terminal.one_message():
        _guard(out, reader=reader, designs=[design], records=profile)
        converter, mission_profile = _load_inputs(design, profile, reader)
        assert mission_profile is not None
        calibration = relcalc.calibrate(converter, mission_profile)
        write_calibrated(calibration, _file_of(design), out, mission_profile.files)
    if as_json:
        terminal.print_json(calibration.to_dict())
    else:
        terminal.print_calibration(calibration, out)


@app.command("inspect")
@_with_reader_options
def inspect_record(
    files: Annotated[
        list[Path], typer.Argument(help="The files, folder or pattern of one record.")
    ],
    report: Annotated[
        Path | None, typer.Option(help="Also draw the record, and what was removed, on this page.")
    ] = None,
    save_reader: Annotated[
        Path | None, typer.Option(help="Also write the reader's options to this TOML file.")
    ] = None,
    as_json: Json = False,
    **reader: Any,
) -> None:
    """Show how a file is read: its columns, units, gaps and removed readings."""
    from .output import terminal
    from .readers.records import reader_file

    with terminal.one_message():
        _guard(report, save_reader, reader=reader, records=files)
        record = relcalc.read_record(files, **_given(reader))
        if report:
            from .output.record_report import write_record_report  # slow to import

            write_record_report(record, report)
        if save_reader:
            reader_file.save_reader(reader_file.reader_options(reader), save_reader)
    if as_json:
        terminal.print_json(record.summary)
    else:
        terminal.print_record(record.summary)


@app.command()
@_with_reader_options
def fleet(
    designs: Annotated[list[str], typer.Argument(help="TOML files, patterns or built-in names.")],
    profiles: Annotated[
        Path, typer.Option(help="A folder or pattern, with a file for each site or period.")
    ],
    out: Annotated[Path, typer.Option(help="The folder for the table and the results.")],
    each: Annotated[
        str | None, typer.Option(help="A column whose values are separate turbines.")
    ] = None,
    scheduler: Annotated[str | None, typer.Option(help="A Dask scheduler's address.")] = None,
    workers: Annotated[
        int | None, typer.Option(help="By default, one for each local core.")
    ] = None,
    gusts: Gusts = None,
    regenerate: Regenerate = None,
    power_model: PowerModelName = None,
    seed: Seed = 0,
    age: Age = None,
    ages: Annotated[
        Path | None, typer.Option(help="A table of each Turbine and its Age in years.")
    ] = None,
    report: Annotated[Path | None, typer.Option(help="By default, fleet.html in --out.")] = None,
    as_json: Json = False,
    **reader: Any,
) -> None:
    """Assess many designs on many sites, and rank them, shortest life first."""
    from .analysis.fleet import FleetWarning, fleet_inputs
    from .analysis.fleet_folder import written_in
    from .analysis.fleet_table import errors_of, fleet_summary, nothing_assessed
    from .output import terminal

    report = report or out / "fleet.html"
    with terminal.one_message():
        _refuse_sites_among(designs, profiles)
        inputs = fleet_inputs(designs, profiles, out, ages)
        _guard(*written_in(out), report, reader=reader, others=inputs)
        with (
            terminal.collecting(FleetWarning) as notes,
            terminal.progress_bar(from_total=1) as progress,
        ):
            table = relcalc.assess_fleet(
                designs,
                profiles,
                out,
                each=each,
                age=age,
                ages=ages,
                scheduler=scheduler,
                workers=workers,
                progress=progress,
                **_assess_options(gusts, regenerate, power_model, seed),
                **_given(reader),
            )
        if nothing_assessed(table):
            reason = f"The first of the reasons: {next(errors_of(table))}"
            raise relcalc.InputError(" ".join(["Nothing could be assessed.", reason, *notes]))
        relcalc.write_fleet_report(table, report)
    if as_json:
        terminal.print_json(fleet_summary(table, notes))
    else:
        terminal.print_fleet(table, out, report)
    terminal.print_fleet_warnings(table, notes)


def _refuse_sites_among(designs: list[str], profiles: Path) -> None:
    """A shell gives --profiles the first file of an unquoted pattern, and `designs` the rest."""
    if profiles.suffix in ("", ".toml"):
        return
    for stray in map(Path, designs):
        if stray.suffix == profiles.suffix:
            raise relcalc.InputError(
                f"{stray} stands among the designs, but looks like a site. Give --profiles "
                f'one folder, or a pattern in quotes, like "sites/*{stray.suffix}".'
            )


@app.command()
def page(
    notebook: Annotated[Path, typer.Argument(help="A notebook that has been run.")],
    out: Annotated[Path | None, typer.Option(help="By default, its name with .html.")] = None,
) -> None:
    """Turn a notebook's run into one self-contained page, without its code."""
    from .output import terminal
    from .output.notebook_page import write_notebook_page

    with terminal.one_message():
        out = out or notebook.parent / f"{notebook.stem}.html"
        write_notebook_page(notebook, out)
    terminal.print_lines([str(out)])


@app.command()
def init(folder: Annotated[Path, typer.Argument(help="Where to put them.")]) -> None:
    """Copy the notebooks, designs, chips and example year out, to edit."""
    from .files import copy_examples
    from .output import terminal

    with terminal.one_message():
        terminal.print_lines(map(str, copy_examples(folder)))
