# Joins the page, its modules and its libraries into one C++ constant.
#
#   cmake -DWEB=tools/web -DLEAFLET=folder -DCHART=folder -DOUTPUT=page.cc -P EmbedPage.cmake

file(READ ${WEB}/page.html page)

function(embed mark)
  set(joined "")
  foreach(path ${ARGN})
    file(READ ${path} text)
    # The modules become one script, in the order of their imports.
    string(REGEX REPLACE "(^|\n)(import [^;]*;\n)+" "\\1" text "${text}")
    string(REPLACE "\nexport " "\n" text "${text}")
    string(REGEX REPLACE "//# sourceMappingURL=[^\n]*" "" text "${text}")
    string(APPEND joined "${text}\n")
  endforeach()
  string(REPLACE "{{${mark}}}" "${joined}" page "${page}")
  set(page "${page}" PARENT_SCOPE)
endfunction()

embed(notices ${WEB}/../../docs/notices.md)
embed(style ${LEAFLET}/leaflet.css ${WEB}/page.css)
embed(libraries ${LEAFLET}/leaflet.min.js ${CHART}/chart.min.js)
embed(script ${WEB}/data.js ${WEB}/map.js ${WEB}/charts.js ${WEB}/explorer.js ${WEB}/app.js)

file(WRITE ${OUTPUT}
     "#include <string_view>\nnamespace cairn {\nusing namespace std::string_view_literals;\n"
     "extern const std::string_view kPageTemplate = R\"cairn_page(${page})cairn_page\"sv;\n}\n")
