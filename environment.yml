# conda env create -f environment.yml && conda activate relaxplex && pip install .
name: relaxplex
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python >=3.11
  - pip
