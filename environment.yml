# conda env create -f environment.yml && conda activate relaxplex && pip install .
# With `--sdm conda`, Snakemake builds it by itself and runs the jobs in it.
name: relaxplex
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11
  - pip
  - chardet>=7.4
  - click>=8.2
  - filelock>=3.15
  - jinja2>=3.1
  - jsonschema>=4.18
  - matplotlib>=3.9
  - narwhals>=2.0
  - networkx>=3.3
  - numba>=0.68,<0.69
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2
  - pillow>=9.1
  - psutil>=6.0
  - pyyaml>=6.0
  - requests>=2.32
  - rich>=13.7
  - scipy>=1.13
  - threadpoolctl>=3.5
  - pip:
      - itables>=2.9,<2.10
      - snakemake>=9.27,<9.28
      - snakemake-executor-plugin-cluster-generic>=1.0.9
      - snakemake-executor-plugin-slurm>=2.8,<2.9
      - snakemake-interface-executor-plugins>=9.4,<10
      - snakemake-interface-logger-plugins>=2.1,<3
