project = 'Pocket'
master_doc = 'index'
html_show_copyright = False
