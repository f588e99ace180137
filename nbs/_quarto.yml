# nbdev looks for Quarto's configuration here. Ours is at the top of the checkout.
# The second file is there only when scripts/site_pre_render.py has fetched KaTeX.
metadata-files: [../_quarto.yml, _katex.yml]
