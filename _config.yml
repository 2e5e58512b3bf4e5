title: relcalc
author: The relcalc developers
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [.venv, .hypothesis, .pytest_cache, _build, "**.ipynb_checkpoints"]
bibtex_bibfiles: [book/references.bib]

execute:
  execute_notebooks: force
  timeout: 900
  stderr_output: error

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

sphinx:
  local_extensions: { charts: book, drawings: book }
  recursive_update: true
  config:
    # Jupyter Book's usual extensions, less the one for live code, which raises errors in the browser.
    extensions:
      - charts
      - drawings
      - jupyter_book
      - myst_nb
      - sphinx.ext.autodoc
      - sphinx.ext.napoleon
      - sphinx-mathjax-offline
      - sphinx_book_theme
      - sphinx_comments
      - sphinx_copybutton
      - sphinx_design
      - sphinx_external_toc
      - sphinx_togglebutton
      - sphinxcontrib.bibtex
    nb_execution_raise_on_error: true
    nb_render_markdown_format: myst
    myst_heading_anchors: 3
    bibtex_reference_style: author_year
    html_context: { default_mode: light }
    # The sidebar has a search box already. Without a second one, the bar that held it goes too.
    html_theme_options: { navbar_persistent: [] }
    html_static_path: [book/_static]
    html_css_files: [relcalc.css]
    autodoc_typehints: none
    autodoc_member_order: bysource
    napoleon_use_param: false
    napoleon_use_rtype: false
    napoleon_custom_sections: [[Attributes, params_style], [Raises, params_style]]
    default_role: code
