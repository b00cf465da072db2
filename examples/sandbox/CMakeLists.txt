cmake_minimum_required(VERSION 3.25)
project(sanitize LANGUAGES CXX)

find_package(bmpsan 1.0 REQUIRED COMPONENTS sandbox)

add_executable(sanitize sanitize.cc)
target_link_libraries(sanitize PRIVATE bmpsan::sandbox)
