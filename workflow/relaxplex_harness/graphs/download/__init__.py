"""Getting a benchmark graph: from a local folder if it is there, else from the first mirror that has it.

fetch     tries the sources in order, and checks what they give
sources   the local files and the addresses of each graph
transfer  one file over HTTP
archives  taking a graph out of an archive
"""
