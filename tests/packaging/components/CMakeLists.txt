cmake_minimum_required(VERSION 3.25)
project(components LANGUAGES C)

find_package(bmpsan REQUIRED COMPONENTS codecs codecs_shared json png png_shared shared)

add_executable(static check.c)
target_link_libraries(static PRIVATE bmpsan::codecs bmpsan::json)
add_executable(shared check.c)
target_link_libraries(shared PRIVATE bmpsan::codecs_shared)
add_executable(png_static png.c)
target_link_libraries(png_static PRIVATE bmpsan::png)
add_executable(png_shared png.c)
target_link_libraries(png_shared PRIVATE bmpsan::png_shared)
