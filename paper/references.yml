thesis:
  type: thesis
  title: Contribución en Métodos Inversos para la caracterización de Sistemas Radiantes
  author: Díaz Nafría, José María
  genre: Doctoral thesis directed by Fernando Las Heras Andrés, ETSI de Telecomunicación, Universidad Politécnica de Madrid
horns:
  type: misc
  title: nf-color-maps, planar near-field scans of two lens horns (data set, MIT licence)
  author: Boss, Alan
  url: https://github.com/afnboss/nf-color-maps
